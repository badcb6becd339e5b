//! `quote --out`: the new book, in the user's own layout.

mod common;

use calamine::{Data, Reader, Xlsx, open_workbook};
use common::plant::Plant;

const NOW: &str = "2027-01-25 08:00";
const RUSH: &str = "--machine Mill --duration 90m --name R";

/// The CSV that a quote writes, once it is known to read back.
fn written(shop: &str, book: &str, flags: &str) -> String {
    let plant = Plant::new(shop, book, NOW);
    plant.json(&format!("quote book.csv {flags} --out new.csv"));
    plant.json("check new.csv");
    std::fs::read_to_string(plant.path("new.csv")).unwrap()
}

fn sheet(plant: &Plant, name: &str) -> Vec<Vec<Data>> {
    let mut workbook: Xlsx<_> = open_workbook(plant.path(name)).unwrap();
    workbook.worksheet_range_at(0).unwrap().unwrap().rows().map(<[Data]>::to_vec).collect()
}

#[test]
fn keeps_titles_own_columns_cancelled_rows_and_spellings() {
    let before = "Wochenplan KW 4\r
Kunde;Auftrag;Maschine;Beginn;Dauer (Std.);Status\r
Böhm;B;Mill;25.01.2027 09:00;2,50;\r
\"Ott; Sohn\";X;Mill;25.01.2027 08:00;1;storniert\r
Lenz;007;Saw;25.01.2027 08:00;0,25;\r
";
    let after = before.replace("09:00", "09:30") + ";R;Mill;25.01.2027 08:00;1,5;\r\n";
    assert_eq!(written("", before, RUSH), after);
}

#[test]
fn keeps_dates_and_times_in_their_own_columns() {
    let before = "Order,Machine,Start Date,Start Time,End Date,End Time
A,Mill,1/25/2027,9:00 AM,1/25/2027,11:45 PM
";
    let after = "Order,Machine,Start Date,Start Time,End Date,End Time
A,Mill,1/25/2027,9:30 AM,1/26/2027,12:15 AM
R,Mill,1/25/2027,8:00 AM,1/25/2027,9:30 AM
";
    assert_eq!(written("", before, RUSH), after);
}

#[test]
fn an_end_that_is_only_a_time_of_day_gets_a_date_when_it_needs_one() {
    let before = "Order,Machine,Date,From,To\nA,Mill,2027-01-28,09:00,10:00\n";
    assert_eq!(written("", before, RUSH), format!("{before}R,Mill,2027-01-25,08:00,09:30\n"));
    let long = written("", before, "--machine Mill --duration 30h --name R");
    assert!(long.ends_with("R,Mill,2027-01-25,08:00,14:00,2027-01-26 14:00\n"), "{long}");
}

#[test]
fn years_come_first_once_no_date_shows_the_order_of_day_and_month() {
    let before = "order,machine,start,duration\nA,Mill,31/01/2027 23:00,1h\nB,Mill,03/02/2027 09:00,1h\n";
    let plant = Plant::new("", before, "2027-02-01 08:00");
    std::fs::write(plant.path("shop.toml"), "machines.Mill.closed = ['2027-01-31/2027-02-01']").unwrap();
    plant.json(&format!("quote book.csv {RUSH} --out new.csv"));
    assert_eq!(plant.json("check new.csv")["schedule"][1]["start"], "2027-02-03T09:00:00+00:00");
}

#[test]
fn an_interrupted_step_becomes_two_rows() {
    let before = "order,machine,start,duration,note\nA,Mill,2027-01-25 07:00,4h,steel\n";
    let after = "order,machine,start,duration,note,part
A,Mill,2027-01-25 07:00,1h,steel,paused
A,Mill,2027-01-25 09:30,3h15m,steel,rest
R,Mill,2027-01-25 08:00,1h30m,,
";
    assert_eq!(written("", before, &format!("{RUSH} --resume 15m --hold 50")), after);
}

#[test]
fn the_end_stays_the_planned_one_beside_the_settled_finish() {
    let before = "order,machine,start,end,extra\nA,Mill,2027-01-25 07:00,2027-01-25 09:00,20m\n";
    let after = "order,machine,start,end,extra,due,settled finish
A,Mill,2027-01-25 07:00,2027-01-25 09:00,20m,,2027-01-25 09:20
R,Mill,2027-01-25 09:20,2027-01-25 10:50,,2027-01-27 00:00,
";
    assert_eq!(written("", before, &format!("{RUSH} --due 2027-01-26")), after);
}

#[test]
fn a_formula_stays_text() {
    let plant =
        Plant::new("", "order,machine,start,duration,note\nA,Mill,2027-01-25 09:00,1h,@SUM(A1)\n", NOW);
    for name in ["new.csv", "new.xlsx"] {
        plant.json(&format!("quote book.csv --machine Mill --duration 1h --name =1+1 --out {name}"));
        assert_eq!(plant.json(&format!("check {name}"))["schedule"][1]["order"], "=1+1");
    }
    let text = std::fs::read_to_string(plant.path("new.csv")).unwrap();
    assert!(text.contains(",'@SUM(A1)\n'=1+1,"), "{text}");
    assert_eq!(sheet(&plant, "new.xlsx")[2][0], Data::String("=1+1".into()));
}

#[test]
fn a_workbook_has_real_dates_and_numbers() {
    let plant =
        Plant::new("", "order,machine,start,duration,qty,code\nA,Mill,27.01.2027 18:00,1h,12,007\n", NOW);
    plant.json(&format!("quote book.csv {RUSH} --out new.xlsx"));
    let row = &sheet(&plant, "new.xlsx")[1];
    assert!(matches!(row[2], Data::DateTime(time) if time.as_f64() == 46_414.75), "{row:?}");
    assert_eq!(row[4..], [Data::Float(12.0), Data::String("007".into())]);
}

#[test]
fn refuses_its_own_input_and_unknown_kinds() {
    let book = "order,machine,start,duration\nA,Mill,2027-01-25 09:00,1h\n";
    let plant = Plant::new("", book, NOW);
    let refusal = |name| plant.refusal(&format!("quote book.csv {RUSH} --out {name}"));
    assert!(refusal("./book.csv").contains("reads"));
    assert!(refusal("new.pdf").contains(".xlsx"));
    assert!(refusal("nowhere/new.csv").contains("folder"));
    assert_eq!(std::fs::read_to_string(plant.path("book.csv")).unwrap(), book);
}
