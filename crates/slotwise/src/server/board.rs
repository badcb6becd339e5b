//! The page at `/`.

use std::sync::Arc;

use axum::Router;
use axum::response::Html;
use axum::routing::get;

use super::App;

const PAGE: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Slotwise</title>
<h1>Slotwise</h1>
<p>This server keeps a live book. <a href="openapi.json">openapi.json</a> describes its API.</p>
</html>
"#;

pub(super) fn routes() -> Router<Arc<App>> {
    Router::new().route("/", get(Html(PAGE)))
}
