//! Repairing the plan, and booking the repair.

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::{Request, State};
use slotwise_core::{Effort, Watch};

use crate::desk::{Change, Edit, Rearrangement, Repair, ReplanRequest};
use crate::render::json::ReplanJson;
use crate::server::request::{Nothing, Params, Write, body, check_nesting, json};
use crate::server::{Reply, Shared};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(2);

/// Ends a search at its time limit, or when nobody waits for it any more.
struct Patience {
    since: Instant,
    limit: Duration,
    caller: Weak<()>,
}

impl Watch for Patience {
    fn used(&self) -> f64 {
        if self.caller.strong_count() == 0 || self.limit.is_zero() {
            return 1.0;
        }
        self.since.elapsed().div_duration_f64(self.limit)
    }
}

/// Look for a better plan
///
/// Nothing is changed. To book the result, send the answer's `accept` to `/replans/accept`. The search
/// uses every core, so one runs at a time.
#[utoipa::path(post, path = "/api/v1/replans", tag = "planning",
    request_body(content = ReplanRequest, example = json!({ "freeze": "1h", "hold": 0 })),
    responses((status = OK, description = "The result, also when `better` is false", body = ReplanJson)))]
pub async fn replan(State(app): Shared, _: Params<Nothing>, request: Request) -> Reply {
    let (head, content) = request.into_parts();
    let body = body(&app, &head.headers, content, app.limits.body_bytes).await?;
    let mut request: ReplanRequest =
        if body.trim_ascii().is_empty() { ReplanRequest::default() } else { json(&body)? };
    request.hold = request.hold.or_else(|| app.rates.hold.clone());
    request.late = request.late.or_else(|| app.rates.late.clone());
    request.per_move = request.per_move.or_else(|| app.rates.per_move.clone());
    let asked = request.time_limit()?;
    let limit = app.limits.search(asked.unwrap_or(DEFAULT_TIME_LIMIT), asked.is_some())?;
    // `waiting` is dropped with this future, when the caller hangs up.
    let (seat, waiting) = (app.seats.replans.take()?, Arc::new(()));
    let caller = Arc::downgrade(&waiting);
    app.read(move |live| {
        let (_seat, watch) = (seat, Patience { since: Instant::now(), limit, caller });
        let mut repair = Repair::search(&live.book, request.options(live.rates)?, Effort::default(), &watch)?;
        let proposal = repair.propose(live)?;
        let json = ReplanJson::new(&live.book, &repair, false);
        Ok(Json(json.on_store(&live.book, &proposal.preview, proposal.rearrangement)))
    })
    .await
}

/// Book a replan as it was shown
///
/// The answer is 409 if the book has changed since, or if the replan is more than 15 minutes old.
#[utoipa::path(post, path = "/api/v1/replans/accept", tag = "planning", request_body = Rearrangement)]
pub async fn accept_replan(write: Write) -> Reply {
    let rearrangement: Rearrangement = json(&write.body)?;
    check_nesting(&write.body, &rearrangement)?;
    write.submit(Change::Edit(Edit::Replan(rearrangement))).await
}
