//! What the floor's reports do.

use crate::plant::{AS_PLANNED, BOOK, hour, orders, spans, text, with_book};

#[test]
fn an_overrun_delays_the_queue_less_its_idle_time() {
    with_book(BOOK, |plant| {
        let change = plant.at("01:00", "report STORE extra A 3h");
        assert_eq!(spans(&change["moved"]), "A 0-7, B 7-10, C 10-13");
        assert_eq!(orders(&change["late"]), ["C"]);
        assert_eq!(change["effect"], "3 steps move; 1 order becomes late");
        let change = plant.at("02:00", "report STORE extra A -1h30m");
        assert_eq!(orders(&change["on_time"]), ["C"]);
        assert_eq!(plant.schedule("02:00"), "A 0-5:30, B 5:30-8:30, C 8:30-11:30, D 13-15");
    });
}

#[test]
fn finishing_early_gives_delay_back_but_starts_nothing_before_its_plan() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE extra A 3h");
        plant.at("03:00", "report STORE finished A");
        assert_eq!(plant.schedule("03:00"), "A 0-3, B 5-8, C 8-11, D 13-15");
    });
}

#[test]
fn time_given_back_is_never_in_the_past() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE extra A 3h");
        plant.at("06:00", "report STORE finished A --at 04:30");
        assert_eq!(plant.schedule("06:00"), "A 0-4:30, B 6-9, C 9-12, D 13-15");
    });
}

#[test]
fn a_step_that_runs_past_its_finish_holds_its_queue() {
    with_book(BOOK, |plant| {
        assert_eq!(plant.schedule("06:00"), AS_PLANNED);
        plant.at("00:30", "report STORE started A");
        assert_eq!(plant.schedule("06:00"), "A 0:30-6, B 6-9, C 9-12, D 13-15");
        assert_eq!(plant.schedule("08:00"), "A 0:30-8, B 8-11, C 11-14, D 14-16");
    });
}

#[test]
fn a_finished_step_keeps_its_planned_and_its_actual_times() {
    with_book(BOOK, |plant| {
        plant.at("05:00", "report STORE finished A --started 00:15 --at 04:45");
        let step = plant.step("20:00", "A");
        let times = ["planned_start", "planned_finish", "actual_start", "actual_finish"];
        assert_eq!(times.map(|field| hour(&step[field])), ["0", "4", "0:15", "4:45"]);
        assert!(plant.step("20:00", "B")["actual_finish"].is_null());
    });
}

#[test]
fn a_breakdown_stops_work_until_the_machine_is_up() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE down Mill --for 4h");
        assert_eq!(plant.schedule("01:00"), "A 0-8, B 8-11, C 11-14, D 14-16");
        plant.at("03:00", "report STORE up Mill");
        assert_eq!(plant.schedule("03:00"), "A 0-6, B 6-9, C 9-12, D 13-15");
    });
}

#[test]
fn a_slow_machine_stretches_its_work() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE slow Mill --from 02:00 --until 06:00 --speed 0.25");
        // Two hours at full speed, one hour's work in four, and the last hour.
        assert_eq!(plant.schedule("01:00"), "A 0-7, B 7-10, C 10-13, D 13-15");
    });
}

#[test]
fn new_settings_that_drop_a_breakdown_say_so() {
    with_book(BOOK, |plant| {
        plant.at("01:00", "report STORE down Mill --for 4h");
        plant.write("shop.toml", "[rates]\nhold = 3\n");
        let change = plant.at("01:00", "shop STORE --set shop.toml");
        assert!(text(&change["warnings"][0]).starts_with("Mill was down until 2026-01-05 05:00"));
        assert_eq!(plant.schedule("01:00"), AS_PLANNED);
        assert_eq!(plant.at("01:00", "shop STORE")["rates"]["hold"], 3);
    });
}
