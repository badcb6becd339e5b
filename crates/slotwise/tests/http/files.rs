//! Import and export.

use serde_json::json;

use crate::common::FOUR_ORDERS;
use crate::common::server::Server;
use crate::{AS_IMPORTED, in_folder, says, serving};

#[test]
fn an_import_into_a_filled_book_waits_to_be_confirmed() {
    serving("", |site| {
        let fresh = FOUR_ORDERS.replace("D,Mill", "E,Mill");
        let preview = site.send("POST", "/api/v1/import", &fresh).ok();
        assert_eq!((&preview["state"], &preview["import"]["removed"]), (&json!("preview"), &json!(["D"])));
        assert_eq!(site.hours(""), AS_IMPORTED);
        let made = site.send("POST", "/api/v1/import?confirm=true&name=erp.csv", &fresh).ok();
        assert_eq!(made["summary"], "Import erp.csv");
        assert_eq!(site.hours(""), AS_IMPORTED.replace('D', "E"));
    });
}

#[test]
fn an_unclear_sheet_is_asked_about_until_it_is_clear() {
    in_folder(|folder, store| {
        let server = Server::start(&folder, &format!("--store {store} --now 2026-01-05"));
        let sheet = "order,machine,zzz,duration\nA,Mill,02/03/2026 08:00,90\n";
        let mut path = "/api/v1/import?timezone=%2B02:00".to_owned();
        for _ in 0..3 {
            let problem = server.send("POST", &path, sheet).refused(422, "ambiguous_sheet");
            let (question, parameter) =
                (&problem["question"], problem["question"]["parameter"].as_str().unwrap());
            let (prefix, choice) = match parameter {
                "column" => (format!("{}=", question["field"].as_str().unwrap()), "zzz"),
                "date_order" => (String::new(), "dmy"),
                _ => (String::new(), "minutes"),
            };
            says(&question["choices"], choice);
            says(&problem["fix"], &format!("?{parameter}="));
            path += &format!("&{parameter}={prefix}{choice}");
        }
        server.send("POST", &path, sheet).ok();
        let book = server.read("book");
        assert_eq!([&book["timezone"], &book["last"]], ["+02:00", "2026-03-02T09:30:00+02:00"]);
        server.send("POST", "/api/v1/import", "").refused(422, "bad_sheet");
        server.send("POST", "/api/v1/import?column=start", sheet).refused(422, "bad_parameter");
    });
}

#[test]
fn an_export_reads_back_to_the_same_times() {
    serving("", |site| {
        site.accept(&site.quote(json!({ "name": "=1+1" })).ok()).ok();
        for format in ["csv", "xlsx"] {
            let file = site.get(&format!("/api/v1/export?format={format}"));
            says(file.header("content-disposition").unwrap(), &format!("book-2.{format}"));
            std::fs::write(site.folder.path(&format!("out.{format}")), &file.body).unwrap();
            let read = site.folder.json(&format!("check out.{format} --now 2026-01-05"));
            for field in ["order", "start", "finish"] {
                let served = site.read("book");
                assert_eq!(crate::each(&read["schedule"], field), crate::each(&served["schedule"], field));
            }
        }
        site.get("/api/v1/export?format=pdf").refused(422, "bad_parameter");
    });
}

#[test]
fn the_example_replaces_a_filled_book_once_it_is_confirmed() {
    serving("", |site| {
        assert_eq!(site.tell("import/example").ok()["state"], "preview");
        assert_eq!(site.hours(""), AS_IMPORTED);
        assert_eq!(site.tell("import/example?confirm=true").ok()["state"], "made");
        says(site.hours(""), "WO-1042");
    });
}
