//! Connections, and the signals that end them.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use super::App;

/// How long requests in hand get to finish.
const GRACE: Duration = Duration::from_secs(25);

/// Not `axum::serve`, which waits for ever for a request's head.
pub(super) async fn serve(mut listener: TcpListener, router: Router, app: &Arc<App>, mut signals: Signals) {
    let mut connections = JoinSet::new();
    loop {
        tokio::select! {
            (stream, _) = Listener::accept(&mut listener) => {
                connections.spawn(converse(stream, router.clone(), Arc::clone(app)));
            }
            Some(_) = connections.join_next() => {}
            () = signals.stop() => break,
        }
    }
    drop(listener);
    app.closing.send_replace(true);
    tracing::info!("stopping once the requests in hand are answered");
    tokio::select! {
        () = async { while connections.join_next().await.is_some() {} } => return,
        () = tokio::time::sleep(GRACE) => {}
        () = signals.stop() => {}
    }
    tracing::warn!(connections = connections.len(), "stopped without answering every request");
}

async fn converse(stream: TcpStream, router: Router, app: Arc<App>) {
    // An event must not wait for more to send with it. Where this fails, it only comes later.
    let _ = stream.set_nodelay(true);
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(app.limits.read_timeout())
        .serve_connection(TokioIo::new(stream), TowerToHyperService::new(router));
    tokio::pin!(connection);
    let ended = tokio::select! {
        ended = connection.as_mut() => ended,
        () = app.closed() => {
            connection.as_mut().graceful_shutdown();
            connection.await
        }
    };
    if let Err(cause) = ended {
        tracing::debug!(%cause, "a connection broke off");
    }
}

/// From when this is made, a signal to stop waits to be heard.
pub struct Signals {
    #[cfg(unix)]
    stops: [tokio::signal::unix::Signal; 2],
}

#[cfg(unix)]
impl Signals {
    pub fn catch() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self { stops: [signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?] })
    }

    /// Makes a write past the limit on file size fail, where it would end the process.
    pub fn outlive_file_limit() -> io::Result<()> {
        use tokio::signal::unix::{SignalKind, signal};
        signal(SignalKind::from_raw(libc::SIGXFSZ)).map(drop)
    }

    async fn stop(&mut self) {
        let [interrupt, terminate] = &mut self.stops;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }
}

#[cfg(not(unix))]
impl Signals {
    pub fn catch() -> io::Result<Self> {
        Ok(Self {})
    }

    pub fn outlive_file_limit() -> io::Result<()> {
        Ok(())
    }

    async fn stop(&mut self) {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending().await
        }
    }
}
