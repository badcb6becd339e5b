//! The board's files, and the example that it offers.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::json;

use crate::common::Folder;
use crate::common::server::Server;
use crate::{AS_IMPORTED, in_folder, says, serving};

/// The board is served to anyone, so that it can ask for the token.
fn with_a_token(test: impl Fn(&Server)) {
    let folder = Folder::with(&[]);
    test(&Server::spawn(Server::command(&folder, "").env("SLOTWISE_TOKEN", "a-token-of-some-length")));
}

/// The address and the text of each file under `web`.
fn files() -> Vec<(String, String)> {
    let web = Path::new(env!("CARGO_MANIFEST_DIR")).join("web");
    let (mut folders, mut files) = (vec![String::new()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(web.join(&folder)).unwrap().map(Result::unwrap) {
            let name = format!("{folder}{}", entry.file_name().to_str().unwrap());
            if entry.path().is_dir() {
                folders.push(name + "/");
            } else {
                let address = if name == "index.html" { "/".to_owned() } else { format!("/{name}") };
                files.push((address, fs::read_to_string(entry.path()).unwrap()));
            }
        }
    }
    files
}

/// The addresses that a file links to or imports.
fn links(address: &str, text: &str) -> Vec<String> {
    let openings: &[&str] = match address.rsplit('.').next() {
        Some("js") => &[" from '", "import '", "import('"],
        Some("css") => &["url('", "@import '"],
        _ => &[" href=\"", " src=\""],
    };
    let code = text.lines().filter(|line| !line.trim_start().starts_with(['/', '*']));
    let rests = code.flat_map(|line| openings.iter().flat_map(move |opening| line.split(opening).skip(1)));
    let resolve = |rest: &str| {
        let link = rest.split(['\'', '"']).next().unwrap();
        assert!(!link.starts_with('/'), "{address}: {link} would fail under a path prefix");
        let mut path: Vec<_> = address.split('/').collect();
        path.pop();
        for part in link.split('/') {
            match part {
                "." => {}
                ".." => drop(path.pop()),
                _ => path.push(part),
            }
        }
        path.join("/")
    };
    rests.map(resolve).collect()
}

#[test]
fn each_file_is_served_with_its_type_and_the_policy() {
    with_a_token(|server| {
        server.get("/api/v1/book").problem(401);
        for (address, text) in files() {
            let media_type = match address.rsplit('.').next().unwrap() {
                "/" => "text/html; charset=utf-8",
                "css" => "text/css; charset=utf-8",
                "js" => "text/javascript; charset=utf-8",
                "svg" => "image/svg+xml",
                _ => panic!("{address} has no media type"),
            };
            let file = server.get(&address);
            assert_eq!((file.status, file.text()), (200, text), "{address}");
            assert_eq!(file.header("content-type"), Some(media_type), "{address}");
            assert_eq!(file.header("x-content-type-options"), Some("nosniff"), "{address}");

            let policy: Vec<_> = file.header("content-security-policy").unwrap().split("; ").collect();
            for directive in ["default-src", "base-uri", "form-action", "frame-ancestors", "trusted-types"] {
                assert!(policy.contains(&format!("{directive} 'none'").as_str()), "{policy:?}");
            }
            assert!(policy.contains(&"require-trusted-types-for 'script'"), "{policy:?}");
            for source in policy.iter().flat_map(|directive| directive.split(' ').skip(1)) {
                assert!(["'none'", "'self'", "'script'"].contains(&source), "{policy:?}");
            }
        }
    });
}

#[test]
fn a_file_is_sent_again_only_if_it_differs() {
    with_a_token(|server| {
        let [page, script] = ["/", "/js/main.js"].map(|address| server.get(address));
        assert_eq!(page.header("cache-control"), Some("no-cache"));
        let [own, other] = [&page, &script].map(|file| file.header("etag").unwrap());
        // A proxy may ask about several copies at once, or drop the mark of a weak tag.
        for held in [own, &format!("{other}, {own}"), own.trim_start_matches("W/"), "*"] {
            let same = server.with("if-none-match", held).get("/");
            assert_eq!((same.status, same.body.len(), same.header("etag")), (304, 0, Some(own)), "{held}");
        }
        let fresh = server.with("if-none-match", other).get("/");
        assert_eq!((fresh.status, &fresh.body), (200, &page.body));
    });
}

#[test]
fn nothing_outside_the_board_is_served() {
    with_a_token(|server| {
        for address in [
            "/js",
            "/js/",
            "/js/none.js",
            "/web/index.html",
            "/Cargo.toml",
            "/slotwise.db",
            "/../Cargo.toml",
            "/js/../../Cargo.toml",
            "/%2e%2e/Cargo.toml",
            "/js/..%2f..%2fCargo.toml",
        ] {
            assert_eq!(server.get(address).status, 404, "{address}");
        }
    });
}

#[test]
fn the_links_from_the_page_reach_every_file() {
    with_a_token(|server| {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec!["/".to_owned()]);
        while let Some(address) = waiting.pop() {
            if reached.insert(address.clone()) {
                let file = server.get(&address);
                assert_eq!(file.status, 200, "{address}");
                waiting.extend(links(&address, &file.text()));
            }
        }
        let unreached: Vec<_> =
            files().into_iter().map(|it| it.0).filter(|it| !reached.contains(it)).collect();
        assert_eq!(unreached, ["/js/types.js"], "only the type checker reads that one");
    });
}

#[test]
fn no_file_names_another_host() {
    for (address, text) in files() {
        // That is the name of SVG, and is never fetched.
        let text = text.replace("http://www.w3.org/2000/svg", "");
        for mark in ["://", "'//", "\"//", "`//", "(//"] {
            assert!(!text.contains(mark), "{address} holds {mark}");
        }
    }
}

#[test]
fn the_example_is_moved_to_today_and_keeps_the_zone() {
    // The example's first step is on the working day before its today.
    for (today, first) in [("2028-06-14", "2028-06-13"), ("2028-06-12", "2028-06-09")] {
        in_folder(|folder, store| {
            let server =
                Server::start(&folder, &format!("--store {store} --now {today} --timezone Asia/Tokyo"));
            assert_eq!(server.tell("import/example").ok()["state"], "made");
            let book = server.read("book?order=WO-1041");
            assert_eq!(book["timezone"], "Asia/Tokyo");
            assert_eq!(book["schedule"][0]["start"], format!("{first}T09:00:00+09:00"));
            assert_eq!(book["schedule"][1]["start"], format!("{today}T07:00:00+09:00"));
            says(&server.read("shop")["machines"]["Mill"]["shifts"], "Mon-Thu 07:00-20:00");
            assert_eq!(server.quote(json!({})).ok()["feasible"], true);

            server.tell("undo").ok();
            assert_eq!(server.read("book")["steps"], 0);
            assert_eq!(server.read("shop")["machines"], json!({}));
        });
    }
}

#[test]
fn the_example_is_only_previewed_over_a_filled_book() {
    serving("", |site| {
        let preview = site.tell("import/example").ok();
        assert_eq!(preview["state"], "preview");
        assert_eq!(preview["import"]["removed"], json!(["A", "B", "C", "D"]));
        assert_eq!(site.hours(""), AS_IMPORTED);
    });
}
