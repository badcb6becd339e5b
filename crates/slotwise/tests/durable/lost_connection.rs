//! A PostgreSQL that is cut off, or stops answering, and an SQLite file that stays locked.

use serde_json::Value;

use crate::common::server::Server;
use crate::common::stores::TestStore;
use crate::plant::{
    MACHINES, Plant, accept, accept_in_the_end, assert_store_fault, assert_unharmed, at_once, book,
    comes_to_show, place, quote, steps_of,
};
use crate::proxy::{Failure, Proxy};

const COMMIT: &[u8] = b"COMMIT\0";
/// The database first hears this name in the middle of the change.
const ORDER: &str = "Pump shafts";

/// A server behind a proxy with a quote in hand, and another that reaches the store directly.
struct Scene {
    server: Server,
    direct: Server,
    proxy: Proxy,
    before: Value,
    quoted: Value,
}

fn behind_a_proxy(test: impl FnOnce(Scene)) {
    let Some(store) = TestStore::postgres() else { return };
    let (plant, proxy) = (Plant::stored(&store), Proxy::to(&store));
    let (server, direct) = (plant.serve(proxy.place()), plant.serve(store.place()));
    test(Scene { before: book(&server), quoted: quote(&server, ORDER, "Mill"), server, direct, proxy });
}

impl Scene {
    #[track_caller]
    fn accept_fails(&self, cause: &str, fix: &str) {
        assert_store_fault(&accept(&self.server, &self.quoted), cause, fix);
        assert_unharmed(&self.server, &self.before, &self.quoted);
    }

    /// Once the store is back, repeating the accept leaves the order booked once.
    #[track_caller]
    fn recovers(&self, was_stored: bool) {
        assert_eq!(steps_of(&book(&self.direct), ORDER), usize::from(was_stored));
        self.proxy.mend();
        assert_eq!(accept_in_the_end(&self.server, &self.quoted)["repeated"], was_stored);
        let after = book(&self.server);
        assert_eq!(steps_of(&after, ORDER), 1);
        comes_to_show(&self.direct, &after);
    }
}

#[test]
fn a_cut_before_a_change_leaves_the_book_as_it_was() {
    behind_a_proxy(|scene| {
        scene.proxy.fail_now(Failure::Cut);
        scene.accept_fails("cannot reach the store", "nothing was changed");
        scene.recovers(false);
    });
}

#[test]
fn a_cut_in_the_middle_of_a_change_leaves_none_of_it() {
    behind_a_proxy(|scene| {
        scene.proxy.fail_at(ORDER.as_bytes(), Failure::CutAnswer);
        scene.accept_fails("cannot reach the store", "nothing was changed");
        scene.recovers(false);
    });
}

#[test]
fn a_cut_during_the_commit_is_called_unconfirmed_and_a_repeat_books_once() {
    for (failure, was_stored) in [(Failure::Cut, false), (Failure::CutAnswer, true)] {
        behind_a_proxy(|scene| {
            scene.proxy.fail_at(COMMIT, failure);
            scene.accept_fails("did not confirm the change", "repeat the request");
            scene.recovers(was_stored);
        });
    }
}

#[test]
fn a_cut_that_is_mended_before_the_next_change_goes_unnoticed() {
    behind_a_proxy(|scene| {
        scene.proxy.fail_now(Failure::Cut);
        scene.proxy.mend();
        accept(&scene.server, &scene.quoted).ok();
    });
}

#[test]
fn a_database_that_falls_silent_holds_up_neither_this_server_nor_another() {
    behind_a_proxy(|scene| {
        scene.proxy.fail_at(ORDER.as_bytes(), Failure::Silence);
        // Were each of them to wait its own time in turn, the last would outlast its client.
        let replies = at_once(&[(); 16], |()| accept(&scene.server, &scene.quoted));
        replies.iter().for_each(|reply| assert_store_fault(reply, "answer", "nothing was changed"));
        assert_unharmed(&scene.server, &scene.before, &scene.quoted);
        // The database has heard of no hang-up, and the change had locked the book.
        place(&scene.direct, "Meanwhile", MACHINES[1]);
        scene.recovers(false);
    });
}

#[test]
fn silence_during_the_commit_is_called_unconfirmed() {
    behind_a_proxy(|scene| {
        scene.proxy.fail_at(COMMIT, Failure::Silence);
        scene.accept_fails("did not confirm the change: it gave no answer", "repeat the request");
        scene.recovers(false);
    });
}

#[test]
fn an_sqlite_file_that_another_program_keeps_locked_leaves_the_book_as_it_was() {
    use sqlx::Connection;

    let store = TestStore::sqlite();
    let plant = Plant::stored(&store);
    let server = plant.serve(store.place());
    let (before, quoted) = (book(&server), quote(&server, ORDER, "Mill"));
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let mut other = sqlx::SqliteConnection::connect(store.place()).await.unwrap();
        let lock = other.begin_with("BEGIN IMMEDIATE").await.unwrap();
        assert_store_fault(&accept(&server, &quoted), "locked", "nothing was changed");
        assert_unharmed(&server, &before, &quoted);
        lock.rollback().await.unwrap();
    });
    assert_eq!(accept(&server, &quoted).ok()["repeated"], false);
}
