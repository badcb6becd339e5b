//! A TCP relay in front of the test database, which can be made to fail.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::spawn;

use crate::common::stores::TestStore;

#[derive(Clone, Copy, PartialEq)]
pub enum Failure {
    /// Every connection is closed, before the database gets the message.
    Cut,
    /// The same, once the database has carried the message out, and before its answer is passed on.
    CutAnswer,
    /// Connections stay open at both ends, and never carry anything again.
    Silence,
}

pub struct Proxy {
    place: String,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// The bytes to wait for, and what happens then.
    trap: Option<(&'static [u8], Failure)>,
    failed: Option<Failure>,
    links: Vec<Arc<Link>>,
}

struct Link {
    program: TcpStream,
    database: TcpStream,
    silent: AtomicBool,
    last_answer: AtomicBool,
}

impl Proxy {
    pub fn to(store: &TestStore) -> Self {
        let url = store.place();
        let host = url.split(['/', '?']).nth(2).unwrap().rsplit('@').next().unwrap();
        assert!(!host.is_empty(), "SLOTWISE_TEST_POSTGRES must name a host, to be reached by TCP");
        let address = if host.contains(':') { host.to_owned() } else { format!("{host}:5432") };
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (user, rest) = url.split_once(&format!("{host}/")).unwrap();
        let place = format!("{user}{}/{rest}&sslmode=disable", listener.local_addr().unwrap());
        let state = Arc::new(Mutex::new(State::default()));
        let shared = Arc::clone(&state);
        spawn(move || listener.incoming().for_each(|program| relay(program.unwrap(), &address, &shared)));
        Self { place, state }
    }

    /// The store, by way of this proxy.
    pub fn place(&self) -> &str {
        &self.place
    }

    pub fn fail_now(&self, failure: Failure) {
        self.state.lock().unwrap().fail(failure);
    }

    /// Fails when these bytes are next sent to the database.
    pub fn fail_at(&self, bytes: &'static [u8], failure: Failure) {
        self.state.lock().unwrap().trap = Some((bytes, failure));
    }

    /// Lets new connections through again.
    pub fn mend(&self) {
        assert!(self.state.lock().unwrap().failed.take().is_some(), "it never failed");
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        if let Ok(mut state) = self.state.lock() {
            state.fail(Failure::Cut);
        }
    }
}

impl State {
    fn fail(&mut self, failure: Failure) {
        self.failed = Some(failure);
        for link in &self.links {
            link.silent.store(true, SeqCst);
            if failure != Failure::Silence {
                link.close();
            }
        }
    }
}

impl Link {
    fn close(&self) {
        let _ = (self.program.shutdown(Shutdown::Both), self.database.shutdown(Shutdown::Both));
    }

    /// Passes messages on, after showing each to `look`.
    fn pump(&self, mut from: &TcpStream, mut to: &TcpStream, look: impl Fn(&[u8])) {
        let mut buffer = vec![0; 1 << 16];
        to.set_nodelay(true).unwrap();
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            look(&buffer[..count]);
            if !self.silent.load(SeqCst) && to.write_all(&buffer[..count]).is_err() {
                break;
            }
        }
        if !self.silent.load(SeqCst) {
            self.close();
        }
    }
}

fn relay(program: TcpStream, address: &str, shared: &Arc<Mutex<State>>) {
    let mut state = shared.lock().unwrap();
    if state.failed.is_some_and(|failure| failure != Failure::Silence) {
        return;
    }
    let (database, silent) = (TcpStream::connect(address).unwrap(), state.failed.is_some().into());
    let link = Arc::new(Link { program, database, silent, last_answer: false.into() });
    state.links.push(Arc::clone(&link));

    let (up, state) = (Arc::clone(&link), Arc::clone(shared));
    spawn(move || {
        up.pump(&up.program, &up.database, |sent| {
            let mut state = state.lock().unwrap();
            match state.trap.take_if(|(bytes, _)| sent.windows(bytes.len()).any(|it| it == *bytes)) {
                Some((_, Failure::CutAnswer)) => up.last_answer.store(true, SeqCst),
                Some((_, failure)) => state.fail(failure),
                None => {}
            }
        });
    });
    let state = Arc::clone(shared);
    spawn(move || {
        link.pump(&link.database, &link.program, |_| {
            if link.last_answer.swap(false, SeqCst) {
                state.lock().unwrap().fail(Failure::Cut);
            }
        });
    });
}
