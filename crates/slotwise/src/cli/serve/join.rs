//! A server's place among several sites.

use clap::{Args, ValueEnum};
use miette::miette;

use crate::cli::nats::{NatsFlags, member};
use crate::network::{Link, Member};

#[derive(Args)]
pub struct JoinFlags {
    #[command(flatten)]
    pub nats: NatsFlags,
    /// This site's name in the network
    #[arg(long, value_name = "NAME", value_parser = member)]
    site: Option<Member>,
    /// Whether a planner confirms each order that goes to another site [default: ask]
    #[arg(long, value_name = "ask|auto", requires = "site", hide_possible_values = true)]
    hand_over: Option<HandOver>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum HandOver {
    Ask,
    Auto,
}

impl JoinFlags {
    /// None for a site that works alone. It does not wait for NATS to be there.
    pub async fn link(&self) -> miette::Result<Option<Link>> {
        match &self.site {
            Some(site) => Ok(Some(Link::keep_connecting(&self.nats.access()?, site.clone()).await?)),
            None if self.nats.is_given() => Err(miette!(
                help =
                    "name it with --site; to work alone, leave out the --nats flags and unset SLOTWISE_NATS",
                "this site has no name to join the network under"
            )),
            None => Ok(None),
        }
    }

    pub fn is_eager(&self) -> bool {
        self.hand_over == Some(HandOver::Auto)
    }
}
