//! The messages and their subjects.
//!
//! A sender's name is part of the subject, where the broker's permissions vouch for it. No message
//! says who it is from.

use std::fmt;
use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use slotwise_core::{Cost, Duration, Instant, Terms};

use super::NetworkError;

const VERSION: u32 = 1;
pub(super) const MOST_BYTES: usize = 64 << 10;

/// The name of a site or of another asker, which is safe in a subject.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Member(String);

/// A rush order in terms that every site shares. Its dates are those of delivery.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub name: Option<String>,
    pub steps: Vec<OrderStep>,
    pub terms: Terms,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OrderStep {
    pub options: Vec<OrderOption>,
    pub family: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OrderOption {
    /// A process, or the name of a machine.
    pub process: String,
    pub duration: Duration,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Ask {
    /// The last part of the subject that answers go to.
    pub reply: Member,
    pub order: Order,
    /// The round of an award or a hand-over. With none, no bid can be booked.
    pub round: Option<u32>,
    pub search_ms: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Answer {
    Bid(Bid),
    Declined {
        why: String,
    },
    /// The site's book has an order of that name.
    Holds,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Bid {
    /// With transport.
    pub cost: Cost,
    pub start: Instant,
    pub done: Instant,
    pub delivered: Instant,
    pub optimal: bool,
    /// The quote, which only its site can open.
    pub sealed: Option<String>,
}

/// Names one round of one order. The order's name is hashed, as every member can read the record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Round {
    pub key: Member,
    pub number: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Decision {
    pub site: Member,
    pub sealed: String,
    /// The site that hands the order over.
    pub from: Option<Member>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Verdict {
    pub booked: bool,
}

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    v: u32,
    body: T,
}

pub(super) fn encode(body: &impl Serialize) -> Result<Vec<u8>, NetworkError> {
    let bytes = serde_json::to_vec(&Envelope { v: VERSION, body });
    bytes.ok().filter(|bytes| bytes.len() <= MOST_BYTES).ok_or(NetworkError::TooLarge)
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    if bytes.len() > MOST_BYTES {
        return Err(format!("it has {} bytes", bytes.len()));
    }
    // The cause is left out, as it would quote what a stranger wrote.
    let malformed = |error: serde_json::Error| format!("it is malformed at byte {}", error.column());
    match serde_json::from_slice::<Envelope<serde::de::IgnoredAny>>(bytes).map_err(malformed)?.v {
        VERSION => Ok(serde_json::from_slice::<Envelope<T>>(bytes).map_err(malformed)?.body),
        other => Err(format!("it is of version {other}, not {VERSION}")),
    }
}

/// The sender, which is that part of the subject, and the content. A malformed message is logged.
pub(super) fn read<T: DeserializeOwned>(message: &async_nats::Message, part: usize) -> Option<(Member, T)> {
    let sender = message.subject.split('.').nth(part).unwrap_or_default().parse::<Member>();
    let read =
        sender.map_err(|error| error.to_string()).and_then(|sender| Ok((sender, decode(&message.payload)?)));
    read.inspect_err(|why| tracing::warn!(subject = ?message.subject.as_str(), "dropped a message: {why}"))
        .ok()
}

impl Bid {
    /// Whether its values can be worked with.
    pub fn is_sound(&self) -> bool {
        let times = [Instant::MIN, self.start, self.done, self.delivered, Instant::MAX];
        times.is_sorted() && (Cost::ZERO..Cost::from_f64(1e24)).contains(&self.cost)
    }
}

impl Round {
    pub fn first(order: &str) -> Self {
        Self { key: Member(blake3::hash(order.trim().as_bytes()).to_hex()[..32].to_owned()), number: 1 }
    }

    pub fn decision(&self) -> String {
        format!("slotwise.decided.{}.{}", self.key, self.number)
    }

    pub fn of_decision(subject: &str) -> Option<Self> {
        let (key, number) = subject.strip_prefix("slotwise.decided.")?.split_once('.')?;
        Some(Self { key: key.parse().ok()?, number: number.parse().ok()? })
    }

    pub fn verdict(&self, site: &Member) -> String {
        format!("slotwise.said.{site}.{}.{}", self.key, self.number)
    }
}

impl Member {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The subject on which `from` tells this member of `topic`.
    pub(super) fn inbox(&self, from: impl fmt::Display, topic: impl fmt::Display) -> String {
        format!("slotwise.to.{self}.{from}.{topic}")
    }
}

impl TryFrom<String> for Member {
    type Error = NetworkError;

    fn try_from(name: String) -> Result<Self, NetworkError> {
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_'));
        if is_plain && (1..=40).contains(&name.chars().count()) {
            Ok(Self(name))
        } else {
            Err(NetworkError::Name(name.chars().take(60).collect()))
        }
    }
}

impl FromStr for Member {
    type Err = NetworkError;

    fn from_str(name: &str) -> Result<Self, NetworkError> {
        name.to_owned().try_into()
    }
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
