//! One case for each rule, small enough to check by hand.

use serde_json::json;

use crate::{folder, plan, steps};

#[track_caller]
fn assert_plan(orders: &str, shop: &str, flags: &str, cost: f64, expected: &[&str]) {
    let result = folder(orders, shop).json(&plan(flags));
    assert_eq!(steps(&result), expected);
    assert_eq!(result["cost"].as_f64(), Some(cost));
}

const LONG_FIRST: [&str; 2] = ["A M 00:00-03:00", "B M 03:00-04:00"];
const SHORT_FIRST: [&str; 2] = ["A M 01:00-04:00", "B M 00:00-01:00"];

/// A takes three hours and B one, with one more column.
fn two(column: &str, a: &str, b: &str) -> String {
    format!("order,machine,duration,{column}\nA,M,3h,{a}\nB,M,1h,{b}\n")
}

#[test]
fn the_short_order_goes_first_unless_the_long_one_weighs_more() {
    assert_plan(&two("weight", "", ""), "", "", 1.0, &SHORT_FIRST);
    assert_plan(&two("weight", "4", ""), "", "", 3.0, &LONG_FIRST);
}

#[test]
fn a_due_date_is_missed_only_where_that_is_cheaper() {
    let orders = two("due", "2027-01-04 03:00", "");
    assert_plan(&orders, "", "", 3.0, &LONG_FIRST);
    assert_plan(&orders, "[rates]\nlate = 0.5", "", 1.5, &SHORT_FIRST);
    assert_plan(&orders, "[rates]\nlate = 0.5", "--late 5", 3.0, &LONG_FIRST);
}

#[test]
fn a_deadline_is_kept_at_any_cost() {
    assert_plan(&two("deadline", "2027-01-04 03:00", ""), "", "--hold 100", 300.0, &LONG_FIRST);
}

#[test]
fn an_order_waits_from_its_release() {
    assert_plan(&two("release", "", "2027-01-04 02:00"), "", "", 1.0, &LONG_FIRST);
}

#[test]
fn steps_run_by_number_and_rows_of_one_step_are_alternatives() {
    let orders = "order,step,machine,duration\nA,20,Saw,1h\nB,1,Fast,2h\nA,10,Fast,2h\nA,10,Slow,3h\n";
    assert_plan(orders, "", "", 1.0, &["A Slow 00:00-03:00", "A Saw 03:00-04:00", "B Fast 00:00-02:00"]);
}

#[test]
fn work_and_buffers_pause_between_shifts() {
    let shop = "[machines.M]\nshifts = [\"Mon-Fri 06:00-07:30\", \"Mon-Fri 09:00-16:00\"]";
    assert_plan(&two("weight", "", ""), shop, "", 14.5, &["A M 07:00-11:30", "B M 06:00-07:00"]);
    assert_plan(&two("weight", "", ""), shop, "--buffer 1h", 15.5, &["A M 09:30-12:30", "B M 06:00-07:00"]);
}

#[test]
fn a_breakdown_delays_work() {
    let shop = "[machines.M]\ndown = [\"2027-01-04 02:00/2027-01-04 04:00\"]";
    assert_plan(&two("weight", "", ""), shop, "", 3.0, &["A M 01:00-06:00", "B M 00:00-01:00"]);
}

#[test]
fn a_long_changeover_turns_the_sequence_round() {
    let shop = "[machines.M]\nchangeovers = [{ from = \"red\", to = \"white\", takes = \"5h\" }]";
    assert_plan(&two("family", "white", "red"), shop, "", 3.0, &LONG_FIRST);
    let warnings = folder(&two("family", "", "red"), shop).run(&plan("")).exits(0).stderr;
    assert!(warnings.contains("a step with no family, as in order \"A\""), "{warnings}");
}

#[test]
fn stations_work_side_by_side() {
    let both = ["A M 00:00-03:00", "B M 00:00-01:00"];
    assert_plan(&two("weight", "", ""), "[machines.M]\nstations = 2", "", 0.0, &both);
}

#[test]
fn a_buffer_holds_up_the_machine_and_not_the_order() {
    let orders = "order,step,machine,duration\nA,1,M,3h\nB,1,M,1h\nB,2,N,1h\n";
    assert_plan(orders, "", "--buffer 30m", 1.5, &["A M 01:30-04:30", "B M 00:00-01:00", "B N 01:00-02:00"]);
}

#[test]
fn a_missed_deadline_is_named_and_the_plan_still_written() {
    let folder = folder(&two("deadline", "2027-01-04 02:00", "2027-01-04 09:00"), "");
    let text = folder.run(&plan("--out book.csv")).exits(1).stdout;
    assert!(text.starts_with("2 orders can be done by Mon 4 Jan 04:00; 1 deadline missed\n"), "{text}");
    assert!(text.contains("A      Mon 4 Jan 02:00  Mon 4 Jan 03:00  1 h past its deadline"), "{text}");
    assert_eq!(steps(&folder.json("check book.csv --now 2027-01-04")), LONG_FIRST);
    let result: serde_json::Value =
        serde_json::from_str(&folder.run(&plan("--json")).exits(1).stdout).unwrap();
    let missed = json!([{"order": "A", "finish": "2027-01-04T03:00:00+00:00", "deadline": "2027-01-04T02:00:00+00:00"}]);
    assert_eq!(result["missed"], missed);
}

#[test]
fn the_papers_procedure_leaves_its_idle_time_and_keeps_its_rule_on_rates() {
    let orders = two("note", "", "");
    // Behind A, B waits 3 h at rate 1. Cutting in delays A for free, so B goes ahead of it.
    let flags = "--method paper --buffer 30m";
    assert_plan(&orders, "", flags, 1.5, &["A M 01:30-04:30", "B M 00:00-01:00"]);
    let refusal = folder(&orders, "").run(&plan("--method paper --hold 2")).refusal();
    assert!(refusal.contains("needs delay > hold > 0"), "{refusal}");
}

#[test]
fn the_papers_procedure_refuses_what_the_paper_lacks() {
    let later = "2027-01-05";
    for (orders, shop, reason) in [
        (two("due", later, ""), "", "no due dates, but order \"A\" has one"),
        (two("deadline", "", later), "", "no deadlines in a first plan, but order \"B\""),
        (two("release", later, ""), "", "no later releases"),
        (two("weight", "2", ""), "", "no weights"),
        (two("note", "", "") + "C,N,1h,\n", "", "no second machine"),
        (two("note", "", "") + "B,M,1h,\n", "", "order \"B\" has 2 steps"),
        (two("note", "", ""), "[machines.M]\nstations = 2", "no parallel stations"),
    ] {
        let refusal = folder(&orders, shop).run(&plan("--method paper")).refusal();
        assert!(refusal.contains(reason) && refusal.contains("leave out --method paper"), "{refusal}");
    }
}
