//! A round of bids with 50 sites, beside a bare NATS request to 50 trivial responders. Every site
//! and every responder is a process of its own. It needs `nats-server`.
//!
//! `cargo bench -p slotwise --bench round`

use std::fs;
use std::io::{BufRead, BufReader};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use serde_json::{Value, json};

const SITES: usize = 50;
const STEPS: usize = 1_000;
const RUNS: usize = 300;

/// A process that ends with this one's use of it.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Gives the first line that it prints.
fn start(command: &mut Command) -> (Process, String) {
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("it starts");
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().expect("piped")).read_line(&mut line).expect("it prints");
    (Process(child), line)
}

fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let began = Instant::now();
    while !holds() {
        assert!(began.elapsed() < Duration::from_secs(30), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// One machine at 90% load, a little different at each site.
fn book(site: usize) -> String {
    let row = |step: usize| {
        let start = jiff::Timestamp::from_second(1_803_859_200 + 3600 * step as i64).expect("in range");
        format!("WO-{step},Mill,{start},{}m\n", 48 + (step * 7 + site * 3) % 13)
    };
    "order,machine,start,duration\n".to_owned() + &(0..STEPS).map(row).collect::<String>()
}

#[tokio::main]
async fn respond(url: &str) {
    let client = async_nats::connect(url).await.expect("NATS");
    let mut asks = client.subscribe("bare").await.expect("NATS");
    client.flush().await.expect("NATS");
    println!("ready");
    while let Some(reply) = asks.next().await.and_then(|ask| ask.reply) {
        client.publish(reply, "1".into()).await.expect("NATS");
    }
}

fn main() {
    if let Ok(url) = std::env::var("RESPOND_TO") {
        return respond(&url);
    }
    let folder = tempfile::tempdir().expect("a folder");
    let address = TcpListener::bind("127.0.0.1:0").and_then(|it| it.local_addr()).expect("a port");
    let mut broker = Command::new("nats-server");
    broker.args(["-js", "-a", "127.0.0.1", "-p", &address.port().to_string(), "-sd"]).arg(folder.path());
    let _broker = Process(broker.stderr(Stdio::null()).spawn().expect("nats-server is on the PATH"));
    wait_until("NATS", || TcpStream::connect(address).is_ok());
    let nats = format!("nats://{address}");

    let site = |site: usize| {
        fs::write(folder.path().join("book.csv"), book(site)).expect("a file");
        let flags = format!(
            "serve book.csv --store {site}.db --listen 127.0.0.1:0 --json --timezone UTC --now 2027-03-01T00:30Z \
             --nats {nats} --site s{site}"
        );
        let (process, line) =
            start(Command::new(env!("CARGO_BIN_EXE_slotwise")).args(flags.split(' ')).current_dir(&folder));
        (
            process,
            serde_json::from_str::<Value>(&line).expect("its address")["url"]
                .as_str()
                .expect("text")
                .to_owned(),
        )
    };
    let sites: Vec<_> = (0..SITES).map(site).collect();
    let own = std::env::current_exe().expect("this program");
    let _responders: Vec<_> =
        (0..SITES).map(|_| start(Command::new(&own).env("RESPOND_TO", &nats))).collect();

    let http: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
    let order = json!({ "steps": [{ "options": [{ "machine": "Mill", "duration": "20m" }] }] });
    let post = |url: &str, route: &str| {
        let mut answer = http.post(format!("{url}/api/v1/{route}")).send_json(&order).ok()?;
        answer.body_mut().read_to_string().ok()
    };
    let bids = || {
        post(&sites[0].1, "bids")
            .and_then(|text| Some(serde_json::from_str::<Value>(&text).ok()?["bids"].as_array()?.len()))
    };
    wait_until("every site to bid", || bids() == Some(SITES));

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().expect("a runtime");
    let client = runtime.block_on(async_nats::connect(&nats)).expect("NATS");
    let bare = || async {
        let inbox = client.new_inbox();
        let answers = client.subscribe(inbox.clone()).await.expect("NATS");
        client.publish_with_reply("bare", inbox, "1".into()).await.expect("NATS");
        assert_eq!(answers.take(SITES).count().await, SITES);
    };
    let pair = |_| (seconds(|| assert_eq!(bids(), Some(SITES))), seconds(|| runtime.block_on(bare())));
    let (rounds, bares): (Vec<f64>, Vec<f64>) = (0..RUNS).map(pair).unzip();
    let quote =
        |url: &str| median((0..21).map(|_| seconds(|| assert!(post(url, "quotes").is_some()))).collect());
    let slowest = sites.iter().map(|(_, url)| quote(url)).fold(0.0, f64::max);

    let (round, bare) = (median(rounds), median(bares));
    println!("| Round | Bare request | Slowest quote | (Round − quote) ÷ bare |\n|---|---|---|---|");
    println!(
        "| {:.2} ms | {:.2} ms | {:.2} ms | {:.1}× |",
        round * 1e3,
        bare * 1e3,
        slowest * 1e3,
        (round - slowest) / bare
    );
}
