//! Keeps web pages from elsewhere out of a server that has no tokens.
//!
//! Such a page can make the planner's browser send a request to loopback, or point its own name
//! there. The browser gives it away in `Origin`, `Sec-Fetch-Site` or `Host`.

use std::net::IpAddr;

use axum::extract::Request;
use axum::http::uri::Authority;
use axum::http::{Method, StatusCode};

use super::Problem;

pub(super) fn check(request: &Request) -> Result<(), Problem> {
    let header = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let refuse = |code, detail, fix| Err(Problem::new(StatusCode::FORBIDDEN, code, detail, fix));
    let host = header("host");
    if host.is_some_and(|host| !is_this_machine(host)) {
        return refuse(
            "foreign_host",
            "a server with no tokens answers only to localhost",
            "call it as localhost or 127.0.0.1, or start it with a token",
        );
    }
    let is_own = |origin: &str| {
        origin.split_once("://").zip(host).is_some_and(|((_, from), host)| from.eq_ignore_ascii_case(host))
    };
    // A link from elsewhere may open the page: the page that has the link learns nothing by it.
    let is_link = request.method() == Method::GET
        && request.uri().path() == "/"
        && header("sec-fetch-mode") == Some("navigate");
    let is_foreign = header("sec-fetch-site").is_some_and(|site| !matches!(site, "same-origin" | "none"));
    if header("origin").is_some_and(|origin| !is_own(origin)) || (is_foreign && !is_link) {
        return refuse(
            "foreign_origin",
            "the request comes from a web page elsewhere",
            "use this server's own page, or call it from a program",
        );
    }
    Ok(())
}

fn is_this_machine(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host();
        let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
        name.eq_ignore_ascii_case("localhost") || address.is_ok_and(|it| it.to_canonical().is_loopback())
    })
}
