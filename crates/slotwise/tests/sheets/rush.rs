use crate::run::{Run, with_files};

const BOOK: &str = "order,machine,Begin,duration,pinned\nA,Mill,2027-01-04 06:00,8h,x\n\
    B,Lathe,2027-01-05 06:00,1h,\nC,Saw,2027-01-05 06:00,1h,";

fn quote(rush: &str) -> Run {
    let files = [("book", BOOK.as_bytes()), ("rush", rush.as_bytes())];
    with_files(&files, &["quote", "book", "--order", "rush", "--json", "--column", "start=Begin"])
}

fn route(rush: &str) -> Vec<String> {
    let answer = quote(rush).json();
    let steps = answer["best"]["steps"].as_array().unwrap().iter();
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    steps.map(|step| format!("{} {}", text(&step["machine"]), &text(&step["finish"])[11..16])).collect()
}

#[test]
fn rows_with_one_step_are_alternatives() {
    for rush in [
        "step,machine,duration\n20,Mill,1h\n10,Saw,30m\n20,Lathe,2h",
        "Arbeitsgang;Maschine;Dauer (h)\nSägen;Saw;0,5\nDrehen;Mill;1\nDrehen;Lathe;2",
        "machine,duration\nSaw,30m\nLathe,2h",
    ] {
        assert_eq!(route(rush), ["Saw 06:30", "Lathe 08:30"], "{rush}");
    }
}

#[test]
fn terms_may_stand_on_any_row() {
    let rush = "step,machine,duration,release\n1,Saw,30m,\n2,Lathe,2h,2027-01-04 10:00";
    assert_eq!(route(rush), ["Saw 10:30", "Lathe 12:30"]);
    assert_eq!(quote("step,machine,duration,deadline\n1,Mill,1h,2027-01-04 12:00").code, Some(1));
}

#[test]
fn mistakes_are_reported_together() {
    quote("step,machine,duration\n1,Lathee,1h\n2,Saw,\n3,Saw,0m\n4,Saw,1h\n4,Saw,2h\n,Saw,1h").refuses(&[
        "did you mean \"Lathe\"?",
        "row 3, column \"duration\"",
        "row 4, column \"duration\"",
        "row 6, column \"machine\"",
        "row 7, column \"step\"",
    ]);
    quote("step,machine,duration\n").refuses(&["no steps"]);
    quote("step,duration\n1,1h").refuses(&["no column for `machine`"]);
}
