//! What the commands print, and what they refuse.

use serde_json::json;

use crate::plant::{AS_PLANNED, BOOK, Plant, RUSH, text, with_book};

fn transcript(plant: &Plant<'_>, status: i32, lines: &[&str]) -> String {
    let said = lines.iter().map(|line| {
        let run = plant.run("01:00", line).exits(status);
        format!("$ {line}\n{}{}\n", run.stdout, run.stderr)
    });
    said.collect::<String>()
        .replace(plant.store.rsplit('@').next().unwrap().split('?').next().unwrap(), "STORE")
}

#[test]
fn text_of_changes() {
    with_book(BOOK, |plant| {
        plant.write("fresh.csv", &BOOK.replace("D,", "E,"));
        let lines = [
            "report STORE extra A 3h --preview",
            "report STORE down Mill --for 2h",
            "check STORE",
            "undo STORE",
            "unpin STORE B",
            "import fresh.csv --store STORE",
        ];
        let said = transcript(plant, 0, &lines);
        insta::allow_duplicates! { insta::assert_snapshot!("text_of_changes", said) }
    });
}

#[test]
fn wording_of_refusals() {
    with_book(&format!("{BOOK}D,Lathe,2026-01-05 15:00,1h,,\n"), |plant| {
        let lines = [
            "cancel STORE b",
            "pin STORE D",
            "pin STORE D --step 7",
            "report STORE finished A --at 02:00",
            "report STORE finished A --at 00:30 --started 00:45",
            "report STORE extra A -5h",
            "report STORE extra A 5",
            "report STORE down Mil --for 1h",
            "report STORE slow Mill --for 1h --speed 2",
            "report STORE up Mill",
            "move STORE B --to 00:30",
            "move STORE B --to 06:00 --station 2",
            "accept STORE nonsense",
            "cancel STORE B --if-version 7",
            "export STORE --out book.pdf",
            "check STORE --timezone UTC",
            "check STORE --sheet Plan",
            "shop STORE --preview",
            "quote book.csv --machine Mill --duration 1h --accept",
            "undo book.csv",
        ];
        let said = transcript(plant, 2, &lines).replace("postgres://", "");
        insta::allow_duplicates! { insta::assert_snapshot!("wording_of_refusals", said) }
        assert_eq!(plant.at("01:00", "check STORE")["version"], 1);
    });
}

#[test]
fn a_quote_ends_with_the_command_that_books_it() {
    with_book(BOOK, |plant| {
        let quote = plant.run("01:00", RUSH).exits(0).stdout;
        let command = quote.lines().find(|line| line.starts_with("  slotwise accept")).unwrap();
        assert!(!command.contains("postgres://"));
        let id = command.split_whitespace().nth(3).unwrap();
        assert_eq!(plant.at("01:00", &format!("accept STORE {id}"))["order"], "R");
    });
}

#[test]
fn a_token_is_shown_once_and_can_be_revoked() {
    with_book(BOOK, |plant| {
        let made = plant.at("01:00", "token add STORE mes --role floor");
        assert!(plant.run("01:00", "token add STORE mes --role view").refusal().contains("already"));
        let list = plant.at("01:00", "token list STORE");
        assert_eq!([&list["tokens"][0]["name"], &list["tokens"][0]["role"]], ["mes", "floor"]);
        assert!(!list.to_string().contains(text(&made["token"])));
        plant.at("01:00", "token revoke STORE mes");
        assert_eq!(plant.at("01:00", "token list STORE")["tokens"], json!([]));
        assert!(plant.run("01:00", "token revoke STORE mes").refusal().contains("no token"));
        assert_eq!(plant.schedule("01:00"), AS_PLANNED);
    });
}
