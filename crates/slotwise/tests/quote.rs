//! `slotwise quote`, through the binary.

mod common;

use common::{FOUR_ORDERS, Folder, Run};
use insta::assert_snapshot;
use serde_json::{Value, json};

const WORKED: &str = r#"quote book.csv --machine Mill --duration 2h --now "2026-01-05 01:00" --resume 30m"#;
const EXAMPLE: &str =
    r#"quote examples/book.csv --shop examples/shop.toml --order examples/rush.csv --now "2027-03-02 09:00""#;

fn four_orders() -> Folder {
    Folder::with(&[("book.csv", FOUR_ORDERS)])
}

fn at(hour: &str) -> String {
    format!("2026-01-05T{hour}:00+00:00")
}

/// One field of each object in a list.
fn each(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

#[test]
fn the_worked_example_waits() {
    let quote = four_orders().json(WORKED);
    let best = &quote["best"];
    assert_eq!([&quote["feasible"], &quote["optimal"]], [true, true]);
    assert_eq!(best["cost"], 7.2);
    assert_eq!(best["costs"], json!({"hold": 3, "delay": 4, "late": 0, "moves": 0.2}));
    assert_eq!(best["interrupts"], Value::Null);
    assert_eq!(best["steps"], json!([{"machine": "Mill", "start": at("04:00"), "finish": at("06:00")}]));
    assert_eq!(each(&best["moved"], "order"), json!(["B", "C"]));
    assert_eq!(each(&best["moved"], "start"), json!([at("06:00"), at("09:00")]));
    assert_eq!(each(&best["moved"], "delay_seconds"), json!([3600, 3600]));
    assert_eq!(each(&quote["alternatives"], "why"), json!(["earliest", "no_moves", "no_interruption"]));
    assert_eq!(each(&quote["alternatives"], "finish"), json!([at("03:00"), at("13:00"), at("06:00")]));
    assert_eq!(four_orders().json(&format!("{WORKED} --hold 1.5"))["best"]["cost"], 8.7);
}

#[test]
fn the_worked_example_interrupts_when_waiting_is_dear() {
    let best = &four_orders().json(&format!("{WORKED} --hold 10"))["best"];
    assert_eq!(best["cost"], 11.3);
    assert_eq!(best["interrupts"], json!({"order": "A", "at": at("01:00")}));
    assert_eq!(each(&best["slips"], "delay_seconds"), json!([9000, 5400, 5400]));
}

#[test]
fn the_worked_example_in_the_papers_model() {
    for (hold, cut, cost) in [("1", "02:30", 6.75), ("1.5", "02:00", 6.5)] {
        let best = &four_orders().json(&format!("{WORKED} --model paper --hold {hold}"))["best"];
        assert_eq!(best["interrupts"], json!({"order": "A", "at": at(cut)}));
        assert_eq!(best["cost"], cost);
    }
    assert!(four_orders().run(&format!("{WORKED} --model paper --hold 10")).refusal().contains("(2)"));
}

#[test]
fn text_of_the_worked_example() {
    let text = four_orders().run(WORKED).exits(0).stdout;
    assert!(text.starts_with("Done Mon 5 Jan 06:00 on Mill; 2 orders slip, by 1 h at most\n"));
    assert_snapshot!(text);
}

#[test]
fn text_of_an_interruption() {
    assert_snapshot!(four_orders().run(&format!("{WORKED} --hold 10")).exits(0).stdout);
}

#[test]
fn text_of_the_example() {
    let run = Folder::example().run(&format!("{EXAMPLE} --frontier")).exits(0);
    assert_eq!(run.stderr, "");
    assert_snapshot!(run.stdout);
}

#[test]
fn text_of_a_missed_deadline() {
    let run = Folder::example().run(&format!(r#"{EXAMPLE} --deadline "2027-03-02 16:00""#));
    assert_snapshot!(run.exits(1).stdout);
}

#[test]
fn a_missed_deadline_gives_the_earliest_finish_and_writes_no_book() {
    let folder = four_orders();
    let run = folder.run(&format!(r#"{WORKED} --deadline "2026-01-05 02:00" --json --out new.csv"#)).exits(1);
    let quote: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        [&quote["feasible"], &quote["optimal"], &quote["best"]],
        [&json!(false), &json!(true), &Value::Null]
    );
    assert_eq!(each(&quote["alternatives"], "finish"), json!([at("03:00")]));
    assert_eq!(quote["blocked_by"], "The work alone takes 2 h, and the deadline leaves 1 h.");
    assert!(!folder.path("new.csv").exists() && run.stderr.contains("new.csv was not written"));
}

#[test]
fn the_frontier_prices_each_date() {
    let frontier = &four_orders().json(&format!("{WORKED} --frontier"))["frontier"];
    assert_eq!(
        each(&frontier["points"], "finish"),
        json!([at("03:00"), at("06:00"), at("10:00"), at("13:00")])
    );
    assert_eq!(each(&frontier["points"], "cost_to_others"), json!([11.3, 4.2, 4.1, 0]));
}

#[test]
fn flags_overrule_the_shop_file() {
    let shop = "[rates]\nhold = 10\n[machines.Mill]\nresume = \"30m\"\n";
    let folder = Folder::with(&[("book.csv", FOUR_ORDERS), ("shop.toml", shop)]);
    let quote = r#"quote book.csv --shop shop.toml --duration 2h --now "2026-01-05 01:00""#;
    for (flags, cost) in [("", 11.3), ("--hold 1", 7.2), ("--no-interrupt", 34.2), ("--resume 0m", 8.3)] {
        assert_eq!(folder.json(&format!("{quote} {flags}"))["best"]["cost"], cost, "{flags}");
    }
}

#[test]
fn each_machine_may_have_its_own_duration() {
    let folder = Folder::with(&[("book.csv", &format!("{FOUR_ORDERS}E,Lathe,2026-01-05 20:00,1h\n"))]);
    let best = &folder.json(&format!("{WORKED} --machine Lathe --duration 3h"))["best"];
    assert_eq!(best["steps"], json!([{"machine": "Lathe", "start": at("01:00"), "finish": at("04:00")}]));
}

#[test]
fn a_written_book_holds_the_quote_and_can_take_another() {
    for name in ["new.csv", "new.xlsx"] {
        let folder = four_orders();
        folder.run(&format!("{WORKED} --out {name}")).exits(0);
        let check = folder.json(&format!(r#"check {name} --now "2026-01-05 01:00""#));
        assert_eq!(
            each(&check["schedule"], "start"),
            json!(["00:00", "06:00", "09:00", "13:00", "04:00"].map(at))
        );
        assert_eq!(folder.json(&WORKED.replace("book.csv", name))["name"], "Rush 2");
    }
}

#[test]
fn names_stay_text_in_the_terminal_and_the_chart() {
    let folder = Folder::with(&[("book.csv", &FOUR_ORDERS.replace("B,", "<b>&\x1b[2J,"))]);
    let run =
        Run::of(folder.command(&format!("{WORKED} --chart plan.svg")).env("CLICOLOR_FORCE", "1")).exits(0);
    assert!(run.stdout.contains(r"<b>&\u{1b}[2J") && !run.stdout.contains("\x1b[2J"), "{run:?}");
    let chart = folder.read("plan.svg");
    assert!(chart.contains("&lt;b&gt;&amp;") && !chart.contains("<b>") && !chart.contains('\x1b'), "{chart}");
}

#[test]
fn wording_of_errors() {
    let folder = Folder::with(&[("book.csv", &format!("{FOUR_ORDERS}E,Lathe,2026-01-05 20:00,1h\n"))]);
    let mut transcript = String::new();
    for flags in [
        "--machine Mil --duration 2h",
        "--machine Oven --duration 2h",
        "--duration 2h",
        "--machine Mill --duration 2",
        "--machine Mill --duration 0m",
        "--machine Mill --duration 2h --duration 3h",
        "--machine Mill --duration 2h --due soon",
        "--machine Mill --duration 2h --hold -1",
        "--machine Mill --duration 2h --name A",
        "--machine Mill --duration 2h --timezone Mars/Olympus",
        "--machine Mill --duration 2h --model paper --frontier",
        "--machine Mill --duration 2h --out ./book.csv",
        "--machine Mill --duration 2h --out new.pdf",
        "--machine Mill --duration 2h --chart plan.png",
    ] {
        let refusal = folder.run(&format!("quote book.csv --now 2026-01-05 {flags}")).refusal();
        transcript += &format!("$ {flags}\n{refusal}\n");
    }
    assert_snapshot!(transcript);
    assert!(folder.read("book.csv").starts_with(FOUR_ORDERS));
}

#[test]
fn the_readme_shows_what_its_command_prints() {
    let readme = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/README.md")).unwrap();
    let command = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    let printed = Folder::example().run(command).exits(0).stdout;
    let shown = readme.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(shown.starts_with("Done ") && shown.split("…\n").all(|part| printed.contains(part)), "{printed}");
}

#[test]
fn the_time_limit_gives_the_best_found_and_its_gap() {
    // Every slot ripples to the end of a gapless queue, so no early stop proves the answer.
    let rows: String =
        (0..600).map(|n| format!("J{n},M{},2026-01-05 08:00,{}m\n", n % 3, 20 + n % 37)).collect();
    let steps: String = (0..24).map(|n| format!("{},M{},{}m\n", n / 2, n % 3, 30 + n)).collect();
    let folder = Folder::with(&[
        ("book.csv", &format!("order,machine,start,duration\n{rows}")),
        ("rush.csv", &format!("step,machine,duration\n{steps}")),
    ]);
    let line = r#"quote book.csv --order rush.csv --now "2026-01-05 08:00" --hold 100 --time-limit 0s"#;
    let quote = folder.json(line);
    assert_eq!([&quote["feasible"], &quote["optimal"]], [true, false]);
    let [cost, bound, gap] =
        [&quote["best"]["cost"], &quote["bound"], &quote["gap"]].map(|it| it.as_f64().unwrap());
    assert!(gap > 0.0 && (bound + gap - cost).abs() < 1e-3, "{cost} {bound} {gap}");
    assert!(folder.run(line).stdout.contains("the lowest found in the time limit; none is below"));
}

#[test]
fn a_seed_changes_nothing() {
    let folder = Folder::example();
    assert_eq!(folder.json(&format!("{EXAMPLE} --seed 7")), folder.json(EXAMPLE));
}

#[test]
fn the_answer_fits_a_narrow_terminal() {
    for width in [60, 72, 80] {
        let run = Run::of(Folder::example().command(EXAMPLE).env("COLUMNS", width.to_string())).exits(0);
        assert!(run.stdout.contains("█ Pump shafts") && run.stdout.contains("┆ all closed"));
        // The promise is never wrapped, so that it can be copied whole.
        for line in run.stdout.lines().skip(1) {
            assert!(line.chars().count() <= width, "{width}: {line}");
        }
    }
}

#[test]
fn a_missing_family_names_its_flag_and_a_misspelt_one_gets_a_warning() {
    let line = EXAMPLE.replace("--order examples/rush.csv", "--machine Paint --duration 1h");
    let folder = Folder::example();
    let said = folder.run(&line).refusal();
    assert!(said.contains("--family") && said.contains(r#""grey""#), "{said}");
    let said = folder.run(&format!("{line} --family gray")).exits(0).stderr;
    assert!(said.contains(r#""gray" needs no changeover"#), "{said}");
    assert_eq!(folder.run(&format!("{line} --family grey")).exits(0).stderr, "");
}

#[test]
fn a_wait_names_the_pin_or_the_deadline_that_forces_it() {
    let head = "order,machine,start,duration,pinned,deadline\nA,Mill,2026-01-05 01:30,2h,,";
    for (rest, because) in [
        (
            "\nA,Paint,2026-01-05 03:30,1h,,\nB,Paint,2026-01-05 04:30,1h,yes,",
            "move B, which is pinned on Paint",
        ),
        ("2026-01-05 04:00", "take A past its deadline"),
    ] {
        let quote = Folder::with(&[("book.csv", &format!("{head}{rest}"))]).json(WORKED);
        assert_eq!(
            quote["why"][0]["text"],
            format!("waits for A (2 h 30 min; going first would {because}); works 2 h")
        );
    }
}
