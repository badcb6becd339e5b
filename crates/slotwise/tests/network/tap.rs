//! Stands between one member and the broker, and holds, loses or repeats what that member sends.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicU16, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::until;

#[derive(Clone, Copy)]
pub enum Fault {
    /// Delays a message until [`Tap::mend`]. It is lost if its connection ends first.
    Hold,
    Lose,
    Repeat,
}

pub struct Tap {
    pub address: SocketAddr,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    /// Each with the start of the subjects that it hits.
    faults: Vec<(String, Fault)>,
    held: Vec<(Arc<TcpStream>, Vec<u8>)>,
    /// Every message, whatever became of it, with its subject.
    sent: Vec<(String, Vec<u8>)>,
    is_closed: bool,
}

impl Tap {
    pub fn before(port: Arc<AtomicU16>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let tap = Self { address: listener.local_addr().unwrap(), state: Arc::default() };
        let state = Arc::clone(&tap.state);
        thread::spawn(move || {
            for member in listener.incoming().flatten().take_while(|_| !state.lock().unwrap().is_closed) {
                let port = Some(port.load(Ordering::SeqCst)).filter(|port| *port != 0);
                if let Some(broker) = port.and_then(|port| TcpStream::connect(("127.0.0.1", port)).ok()) {
                    join(member, broker, Arc::clone(&state));
                }
            }
        });
        tap
    }

    pub fn set(&self, fault: Fault, subjects: &str) {
        self.state.lock().unwrap().faults.push((subjects.to_owned(), fault));
    }

    /// Ends the faults, and sends what was held.
    pub fn mend(&self) {
        let mut state = self.state.lock().unwrap();
        state.faults.clear();
        for (broker, message) in state.held.drain(..) {
            let _ = (&*broker).write_all(&message);
        }
    }

    /// The messages so far whose subjects start like this, as they were on the wire.
    pub fn sent(&self, subjects: &str) -> Vec<Vec<u8>> {
        let state = self.state.lock().unwrap();
        state.sent.iter().filter(|(it, _)| it.starts_with(subjects)).map(|(_, bytes)| bytes.clone()).collect()
    }

    #[track_caller]
    pub fn wait_for(&self, subjects: &str) {
        until(subjects, || self.sent(subjects).pop());
    }
}

impl Drop for Tap {
    fn drop(&mut self) {
        self.state.lock().unwrap().is_closed = true;
        let _ = TcpStream::connect(self.address);
    }
}

fn join(member: TcpStream, broker: TcpStream, state: Arc<Mutex<State>>) {
    let _ = (member.set_nodelay(true), broker.set_nodelay(true));
    let (member, broker) = (Arc::new(member), Arc::new(broker));
    let (to, from) = (Arc::clone(&member), Arc::clone(&broker));
    thread::spawn(move || {
        let _ = io::copy(&mut &*from, &mut &*to);
        let _ = to.shutdown(Shutdown::Both);
    });
    thread::spawn(move || {
        let _ = forward(&member, &broker, &state);
        let _ = broker.shutdown(Shutdown::Both);
    });
}

fn forward(member: &TcpStream, broker: &Arc<TcpStream>, state: &Mutex<State>) -> io::Result<()> {
    let (mut member, mut line) = (BufReader::new(member), String::new());
    while member.read_line(&mut line)? > 0 {
        let (mut bytes, mut subject) = (line.clone().into_bytes(), None);
        if let ["PUB" | "HPUB", name, .., size] = line.split_whitespace().collect::<Vec<_>>()[..] {
            bytes.resize(line.len() + size.parse::<usize>().map_err(io::Error::other)? + 2, 0);
            member.read_exact(&mut bytes[line.len()..])?;
            subject = Some(name);
        }
        let mut state = state.lock().unwrap();
        state.sent.extend(subject.map(|it| (it.to_owned(), bytes.clone())));
        let fault = state.faults.iter().find(|(start, _)| subject.is_some_and(|it| it.starts_with(start)));
        match fault.map(|(_, fault)| *fault) {
            None => (&**broker).write_all(&bytes)?,
            Some(Fault::Repeat) => (&**broker).write_all(&bytes.repeat(3))?,
            Some(Fault::Hold) => state.held.push((Arc::clone(broker), bytes)),
            Some(Fault::Lose) => {}
        }
        line.clear();
    }
    Ok(())
}
