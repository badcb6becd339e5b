//! A small plant, and what these tests do to its book.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::Command;

use serde_json::{Value, json};

use crate::common::server::{Client, Reply, Server, wait_for};
use crate::common::stores::TestStore;
use crate::common::{Folder, Run};

pub const NOW: &str = "2027-03-01T00:00:00Z";
pub const MACHINES: [&str; 4] = ["Mill", "Lathe", "Saw", "Drill"];
/// Every table that a change may write to.
pub const TABLES: [&str; 6] = ["book", "plant", "orders", "steps", "journal", "receipts"];

/// A folder with `book.csv`, in which each machine has an hour's work every other hour.
pub struct Plant(pub Folder);

impl Plant {
    pub fn new(steps: usize) -> Self {
        let mut book = "order,machine,start,duration\n".to_owned();
        for step in 0..steps {
            let hours = jiff::SignedDuration::from_hours(2 * (step / MACHINES.len()) as i64 + 1);
            let start = NOW.parse::<jiff::Timestamp>().unwrap() + hours;
            writeln!(book, "WO-{step},{},{start},1h", MACHINES[step % MACHINES.len()]).unwrap();
        }
        Self(Folder::with(&[("book.csv", &book)]))
    }

    /// A plant whose book is in `store`.
    pub fn stored(store: &TestStore) -> Self {
        let plant = Self::new(20);
        plant.import(store.place()).exits(0);
        plant
    }

    pub fn import(&self, place: &str) -> Run {
        self.0.run(&format!(r#"import book.csv --store "{place}" --now {NOW}"#))
    }

    pub fn command(&self, place: &str) -> Command {
        Server::command(&self.0, &format!(r#"--store "{place}" --now {NOW}"#))
    }

    pub fn serve(&self, place: &str) -> Server {
        Server::spawn(&mut self.command(place))
    }
}

/// A message as one line.
pub fn unwrapped(message: &str) -> String {
    message.replace('│', " ").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Asks for 90 minutes on a machine, which fit in no gap. With no name, the server picks one.
pub fn request(name: Option<&str>, machine: &str) -> Value {
    json!({ "name": name, "hold": 10, "steps": [{ "options": [{ "machine": machine, "duration": "90m" }] }] })
}

/// The route that accepts a quote.
pub fn accept_route(quote: &Value) -> String {
    format!("/api/v1/quotes/{}/accept", quote["id"].as_str().unwrap())
}

#[track_caller]
pub fn quote(client: &Client, name: &str, machine: &str) -> Value {
    client.post("/api/v1/quotes", &request(Some(name), machine)).ok()
}

#[track_caller]
pub fn accept(client: &Client, quote: &Value) -> Reply {
    client.post(&accept_route(quote), &Value::Null)
}

/// Quotes an order, and accepts it.
#[track_caller]
pub fn place(client: &Client, name: &str, machine: &str) -> Value {
    accept(client, &quote(client, name, machine)).ok()
}

/// Repeats an accept until the store is back.
#[track_caller]
pub fn accept_in_the_end(client: &Client, quote: &Value) -> Value {
    wait_for("the store to be back", || Some(accept(client, quote)).filter(|reply| reply.status < 500)).ok()
}

#[track_caller]
pub fn book(client: &Client) -> Value {
    client.get("/api/v1/book").ok()
}

/// A server takes a moment to see what others have stored.
#[track_caller]
pub fn comes_to_show(client: &Client, wanted: &Value) {
    wait_for("the server to show the book", || (book(client) == *wanted).then_some(()));
}

pub fn steps(book: &Value) -> &[Value] {
    book["schedule"].as_array().unwrap()
}

pub fn steps_of(book: &Value, order: &str) -> usize {
    steps(book).iter().filter(|step| step["order"] == order).count()
}

#[track_caller]
pub fn assert_no_overlap(book: &Value) {
    let mut queues = BTreeMap::<_, Vec<_>>::new();
    for step in steps(book) {
        // All are in UTC, so they sort as text.
        let times = ["start", "finish"].map(|field| step[field].as_str().unwrap());
        queues.entry(step["machine"].as_str()).or_default().push(times);
    }
    for (machine, mut queue) in queues {
        queue.sort_unstable();
        assert!(queue.windows(2).all(|pair| pair[0][1] <= pair[1][0]), "{machine:?}: {queue:?}");
    }
}

/// Checks that an answer blames the store, and has these words in its cause and its fix.
#[track_caller]
pub fn assert_store_fault(reply: &Reply, cause: &str, fix: &str) {
    assert!(reply.status >= 500, "{}: {}", reply.status, reply.text());
    let problem = reply.problem(reply.status);
    let has = |field: &str, words| problem[field].as_str().unwrap().contains(words);
    assert!(has("detail", cause) && has("fix", fix), "{problem}");
}

/// Checks that a server still shows this book, and quotes on it as before.
#[track_caller]
pub fn assert_unharmed(client: &Client, before: &Value, quoted: &Value) {
    assert_eq!(book(client), *before);
    let again = quote(client, quoted["name"].as_str().unwrap(), "Mill");
    for field in ["start", "finish", "cost", "moved"] {
        assert_eq!(again["best"][field], quoted["best"][field]);
    }
}

/// Runs `work` on each item at the same moment.
pub fn at_once<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<T> {
    let start = std::sync::Barrier::new(items.len());
    let run = |item| {
        start.wait();
        work(item)
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = items.iter().map(|item| scope.spawn(move || run(item))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
