//! Handles for the things in a book, and the table that gives them to names.

use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use hashbrown::{DefaultHashBuilder, HashTable};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(NonZeroU32);

        impl $name {
            /// Its place among its kind, counted from zero in the order of adding.
            #[inline]
            pub fn index(self) -> usize {
                self.0.get() as usize - 1
            }

            #[inline]
            pub(crate) fn new(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(index as u32))
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({})", stringify!($name), self.index())
            }
        }

        impl<T> Index<$name> for Vec<T> {
            type Output = T;
            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> IndexMut<$name> for Vec<T> {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    )*};
}

ids! {
    /// A machine of one book. Using it with another book is a bug, and may panic.
    MachineId
    /// An order of one book. Using it with another book is a bug, and may panic.
    OrderId
    /// A step of one book. Using it with another book is a bug, and may panic.
    StepId
    /// A changeover family of one book. Using it with another book is a bug, and may panic.
    FamilyId
}

/// Distinct names in one buffer, so that a million orders take three allocations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    /// Each name's index, with its hash so that growing the table reads no text.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

/// Spreads a stored hash over the 64 bits that the table draws on.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Names {
    pub(crate) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.find_hashed(name, self.hasher.hash_one(name) as u32)
    }

    /// The index of `name`, which is the count of names if it is new.
    pub(crate) fn intern(&mut self, name: &str) -> usize {
        // An order's rows mostly follow each other.
        if let Some(last) = self.ends.len().checked_sub(1).filter(|last| self.get(*last) == name) {
            return last;
        }
        let hash = self.hasher.hash_one(name) as u32;
        self.find_hashed(name, hash).unwrap_or_else(|| {
            let index = self.ends.len();
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.table.insert_unique(widen(hash), (index as u32, hash), |entry| widen(entry.1));
            index
        })
    }

    fn find_hashed(&self, name: &str, hash: u32) -> Option<usize> {
        let same = |entry: &(u32, u32)| entry.1 == hash && self.get(entry.0 as usize) == name;
        self.table.find(widen(hash), same).map(|entry| entry.0 as usize)
    }
}
