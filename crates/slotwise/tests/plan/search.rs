//! How the search ends, and that it can be repeated.

use std::fmt::Write;
use std::process::Command;

use crate::common::Run;
use crate::{NOW, folder, plan};

/// Orders that each visit five machines, in a sequence and for times that follow no simple pattern.
pub fn job_shop(orders: usize) -> String {
    let mut sheet = "order,step,machine,duration,due\n".to_owned();
    for (order, step) in (0..orders).flat_map(|order| (0..5).map(move |step| (order, step))) {
        let (machine, minutes) =
            ((order + step * (1 + order % 4)) % 5, 10 + (order * 37 + step * step * 53) % 97);
        writeln!(sheet, "J{order},{step},M{machine},{minutes}m,2027-01-04 {:02}:00", 6 + order % 12).unwrap();
    }
    sheet
}

#[test]
fn a_seed_and_iterations_give_one_plan_on_any_number_of_cores() {
    let folder = folder(&job_shop(12), "");
    let line = plan("--seed 7");
    let first = folder.json(&line);
    assert_eq!((first["cost"].as_f64(), first["ending"].as_str()), (Some(89.1833), Some("limit")));
    assert_eq!(folder.json(&format!("{line} --time-limit 1h")), first);
    assert_ne!(folder.json(&plan("--seed 8"))["schedule"], first["schedule"]);

    let mut one_core = Command::new("taskset");
    one_core.args(["-c", "0"]).current_dir(folder.path("")).env("TZ", "UTC");
    if Command::new("taskset").args(["-c", "0", "true"]).status().is_ok_and(|status| status.success()) {
        let command = folder.command(&format!("{line} --json"));
        let run = Run::of(one_core.arg(command.get_program()).args(command.get_args())).exits(0);
        assert_eq!(serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap(), first);
    }
}

#[test]
fn no_time_gives_the_first_plan_and_the_search_betters_it() {
    let folder = folder(&job_shop(12), "");
    let first = folder.json(&format!("plan orders.csv {NOW} --iterations 0"));
    assert_eq!(folder.json(&format!("plan orders.csv {NOW} --time-limit 0s")), first);
    assert!(folder.json(&plan(""))["cost"].as_f64() < first["cost"].as_f64());
}

#[test]
fn it_stops_before_its_limit_when_the_plan_cannot_improve() {
    let line = format!("plan orders.csv {NOW} --time-limit 1h");
    assert_eq!(folder("order,machine,duration\nA,M,1h\nB,N,1h\n", "").json(&line)["ending"], "proven");
    assert_eq!(folder(&job_shop(3), "").json(&line)["ending"], "settled");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_and_writes_the_best_so_far() {
    use std::process::Stdio;

    let folder = folder(&job_shop(200), "");
    let mut command = folder.command(&format!("plan orders.csv {NOW} --time-limit 1h --json --out book.csv"));
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The search's threads start once Ctrl-C is being listened for.
    while std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() < 3 {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "Wrote the plan to book.csv\n");
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["ending"], "interrupted");
    assert_eq!(folder.json(&format!("check book.csv {NOW}"))["schedule"], result["schedule"]);
}
