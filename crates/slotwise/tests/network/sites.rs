//! A broker, and sites that each reach it through a tap. The clocks stand at midnight.

use std::collections::BTreeMap;
use std::fs;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::broker::{Broker, password};
use crate::common::server::Server;
use crate::common::{Folder, Run};
use crate::tap::Tap;
use crate::{NOW, ORDER, until};

pub struct Sites {
    /// Each with the flags that it was started with.
    servers: BTreeMap<&'static str, (Server, String)>,
    taps: BTreeMap<&'static str, Tap>,
    pub broker: Broker,
    pub folder: Folder,
    /// The URLs have passwords.
    pub is_guarded: bool,
}

/// A command under way, which is killed when dropped.
pub struct Running(Option<Child>);

impl Sites {
    pub fn on(broker: Broker) -> Self {
        let taps =
            ["north", "south", "west", "sales", "agent"].map(|it| (it, Tap::before(broker.port.clone())));
        Self {
            servers: BTreeMap::new(),
            taps: taps.into(),
            broker,
            folder: Folder::with(&[]),
            is_guarded: false,
        }
    }

    pub fn none() -> Option<Self> {
        Broker::start(|_| {}).map(Self::on)
    }

    /// Both are free, so they bid their transport: north 1 and south 5.
    pub fn two() -> Option<Self> {
        let mut sites = Self::none()?;
        sites.open("north", "cost = 1", "", "");
        sites.open("south", "cost = 5", "", "");
        Some(sites)
    }

    /// Makes a site's store. `shop` goes on from its `[transport]`, and `rows` are added to its book.
    pub fn found(&self, name: &str, shop: &str, rows: &str) {
        let shop = format!(
            "timezone = 'UTC'\n[rates]\nhold = 1\ndelay = 1\nlate = 10\nper_move = 0\n[transport]\n{shop}\n"
        );
        let book =
            format!("order,machine,start,duration,due\nPrivate-{name},Mill,2026-01-09 00:00,1h,\n{rows}");
        fs::write(self.folder.path(&format!("{name}.toml")), shop).unwrap();
        fs::write(self.folder.path(&format!("{name}.csv")), book).unwrap();
        self.folder.run(&format!("import {name}.csv --store {name}.db --shop {name}.toml {NOW}")).exits(0);
    }

    pub fn open(&mut self, name: &'static str, shop: &str, rows: &str, flags: &str) {
        self.found(name, shop, rows);
        self.serve(name, &format!("--store {name}.db {} {flags}", self.nats(name)));
        self.joined(name, 1);
    }

    pub fn serve(&mut self, name: &'static str, flags: &str) {
        let server = Server::start(&self.folder, &format!("{flags} --site {name} {NOW}"));
        self.servers.insert(name, (server, flags.to_owned()));
    }

    #[track_caller]
    pub fn joined(&self, name: &str, times: usize) {
        until("a site to join", || (self.logged(name, "joined the network") >= times).then_some(()));
    }

    pub fn kill(&mut self, name: &str) {
        self.servers.get_mut(name).unwrap().0.kill();
    }

    pub fn restart(&mut self, name: &'static str) {
        self.serve(name, &self.servers[name].1.clone());
        self.joined(name, 1);
    }

    pub fn at(&self, name: &str) -> &Server {
        &self.servers[name].0
    }

    pub fn tap(&self, name: &str) -> &Tap {
        &self.taps[name]
    }

    pub fn logged(&self, name: &str, words: &str) -> usize {
        self.at(name).log().matches(words).count()
    }

    pub fn nats(&self, name: &str) -> String {
        let user = if self.is_guarded { format!("{name}:{}@", password(name)) } else { String::new() };
        format!("--nats nats://{user}{}", self.tap(name).address)
    }

    pub fn begin(&self, line: &str) -> Running {
        let mut command = self.folder.command(&format!("{line} --json"));
        Running(Some(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()))
    }

    /// Unless `flags` set them, the time-outs are too long for a busy machine to reach.
    pub fn bid(&self, asker: &str, flags: &str) -> Running {
        let nats = self.nats(asker);
        self.begin(&format!("bid {nats} --as {asker} {} {NOW} --timezone UTC", patient(flags)))
    }

    pub fn award(&self, asker: &str, flags: &str) -> Running {
        self.bid(asker, &format!("--machine Mill --duration 2h --name {ORDER} --award {flags}"))
    }

    pub fn hand_over(&self, from: &str, flags: &str) -> Running {
        let nats = self.nats(from);
        self.begin(&format!("handover {from}.db {nats} --site {from} {} {NOW}", patient(flags)))
    }

    /// What the record says of the order.
    pub fn standing(&self) -> Value {
        self.begin(&format!("award {ORDER} {}", self.nats("sales"))).json().1
    }

    pub fn break_down(&self, name: &str, duration: &str) {
        self.at(name).post("/api/v1/reports/down", &json!({ "machine": "Mill", "duration": duration })).ok();
    }

    /// A site's name for each step of the order in its book.
    pub fn holders(&self) -> Vec<&str> {
        let steps = |(name, (server, _)): (&&'static str, &(Server, String))| {
            let book = server.get("/api/v1/book").ok();
            vec![*name; book["schedule"].as_array().unwrap().iter().filter(|it| it["order"] == ORDER).count()]
        };
        self.servers.iter().flat_map(steps).collect()
    }

    /// Waits until the record has the order at that site, and its book alone has it.
    #[track_caller]
    pub fn ends_at(&self, name: &str) {
        until("the order to be in one book", || (self.holders() == [name]).then_some(()));
        until("the record to agree", || (self.standing()["winner"] == name).then_some(()));
        assert_eq!(self.holders(), [name]);
    }

    /// Sends the broker again all that these members have sent.
    pub fn replay(&self, members: &[&str]) {
        let messages: Vec<_> = members.iter().flat_map(|it| self.tap(it).sent("slotwise.")).rev().collect();
        assert_eq!(self.broker.client("agent").send(messages.concat()), "");
    }
}

fn patient(flags: &str) -> String {
    let missing = ["--timeout", "--wait"].into_iter().filter(|flag| !flags.contains(flag));
    missing.fold(flags.to_owned(), |flags, flag| format!("{flags} {flag} 40s"))
}

impl Running {
    pub fn ends(mut self) -> Run {
        let output = self.0.take().unwrap().wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Its status and answer, which is null if it gave none.
    pub fn json(self) -> (i32, Value) {
        let run = self.ends();
        eprint!("{}", run.stderr);
        (run.status, serde_json::from_str(&run.stdout).unwrap_or_default())
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Value {
        serde_json::from_str(&self.ends().exits(status).stdout).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
