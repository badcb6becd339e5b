//! A `nats-server` of the test's own, on loopback.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicU16, Ordering};
use std::sync::{Arc, Once};
use std::time::Duration;

use serde_json::json;
use tempfile::TempDir;

use crate::until;

/// It is killed when dropped.
pub struct Broker {
    command: Command,
    child: Option<Child>,
    folder: TempDir,
    /// Each start gets a free one. It is 0 while the broker is down.
    pub port: Arc<AtomicU16>,
}

/// A client that speaks the protocol by hand.
pub struct Plain(BufReader<TcpStream>);

impl Broker {
    /// None, after saying so, where there is no `nats-server`.
    pub fn start(configure: impl FnOnce(&mut Command)) -> Option<Self> {
        let (mut command, folder) = (Command::new(program()?), TempDir::new().unwrap());
        command.args(["-js", "-a", "127.0.0.1", "-p", "-1", "-sd"]).arg(folder.path());
        configure(&mut command);
        let mut broker = Self { command, child: None, folder, port: Arc::default() };
        broker.resume();
        Some(broker)
    }

    /// Starts it, with the streams that it had.
    pub fn resume(&mut self) {
        let path = self.folder.path().join("log");
        self.command.stdout(Stdio::null()).stderr(File::create(&path).unwrap());
        let child = self.child.insert(self.command.spawn().unwrap());
        let port = until("nats-server to start", || {
            let log = fs::read_to_string(&path).unwrap();
            assert!(child.try_wait().unwrap().is_none(), "nats-server stopped: {log}");
            log.split_once("client connections on 127.0.0.1:")?.1.split_once('\n')?.0.trim().parse().ok()
        });
        self.port.store(port, Ordering::SeqCst);
    }

    pub fn kill(&mut self) {
        self.port.store(0, Ordering::SeqCst);
        if let Some(mut child) = self.child.take() {
            let _ = child.kill();
            let _ = child.wait();
        }
    }

    pub fn address(&self) -> String {
        format!("127.0.0.1:{}", self.port.load(Ordering::SeqCst))
    }

    pub fn client(&self, user: &str) -> Plain {
        let stream = TcpStream::connect(self.address()).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let hello = json!({ "verbose": false, "headers": true, "user": user, "pass": password(user) });
        let mut client = Plain(BufReader::new(stream));
        assert_eq!(client.send(format!("CONNECT {hello}\r\n")), "");
        client
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        self.kill();
    }
}

impl Plain {
    /// Gives the broker's complaints, once it has dealt with these bytes.
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) -> String {
        self.0.get_mut().write_all(&[bytes.as_ref(), b"PING\r\n"].concat()).unwrap();
        let lines = (&mut self.0).lines().map(Result::unwrap).take_while(|line| line != "PONG");
        lines.filter(|line| line.starts_with("-ERR")).collect()
    }

    pub fn publish(&mut self, subject: &str, text: &str) -> String {
        self.send(format!("PUB {subject} {}\r\n{text}\r\n", text.len()))
    }
}

pub fn password(member: &str) -> String {
    format!("secret-of-{member}")
}

fn program() -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = std::env::split_paths(&path).chain([Path::new("/usr/sbin").to_owned()]);
    let name = format!("nats-server{}", std::env::consts::EXE_SUFFIX);
    let found = folders.map(|folder| folder.join(&name)).find(|file| file.is_file());
    if found.is_none() {
        assert!(std::env::var_os("SLOTWISE_TEST_NATS").is_none(), "nats-server is not installed");
        static SAID: Once = Once::new();
        // Written past the test harness, which shows only what failing tests print.
        let note = "\nLeft out: the tests of several sites. Install nats-server.\n";
        SAID.call_once(|| std::io::stderr().write_all(note.as_bytes()).unwrap());
    }
    found
}
