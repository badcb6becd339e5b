//! The few looks that terminal text has. Colour is always written, and stripped on the way out.

use anstyle::{AnsiColor, Style};
use comfy_table::{Attribute, Cell, Color};

use super::harmless;

/// What a piece of text means to the reader.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Strong,
    Faint,
    /// The rush order, and good news.
    Rush,
    /// Work that moves, and warnings.
    Moved,
    /// A missed date.
    Late,
}

impl Tone {
    /// `text`, made harmless, between this tone's escape codes.
    pub fn paint(self, text: &str) -> String {
        let style = match self {
            Self::Plain => Style::new(),
            Self::Strong => Style::new().bold(),
            Self::Faint => Style::new().dimmed(),
            Self::Rush => AnsiColor::Green.on_default().bold(),
            Self::Moved => AnsiColor::Yellow.on_default(),
            Self::Late => AnsiColor::Red.on_default().bold(),
        };
        format!("{style}{}{style:#}", harmless(text))
    }

    /// `text`, made harmless, as a table cell in this tone.
    pub fn cell(self, text: impl AsRef<str>) -> Cell {
        let cell = Cell::new(harmless(text.as_ref()));
        match self {
            // Codes around nothing would keep a line's trailing spaces from being trimmed.
            _ if text.as_ref().is_empty() => cell,
            Self::Plain => cell,
            Self::Strong => cell.add_attribute(Attribute::Bold),
            Self::Faint => cell.add_attribute(Attribute::Dim),
            Self::Rush => cell.fg(Color::DarkGreen).add_attribute(Attribute::Bold),
            Self::Moved => cell.fg(Color::DarkYellow),
            Self::Late => cell.fg(Color::DarkRed).add_attribute(Attribute::Bold),
        }
    }
}
