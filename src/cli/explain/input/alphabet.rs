//! The values of `--symbols`.

use super::unicode;
use crate::cli::explain::symbol::Symbol;

/// What to do about bytes that are no text, where a command has `--symbols`.
pub const BYTES_REMEDY: &str = "save it as UTF-8, or use --symbols bytes";

/// What counts as one symbol of a message.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Alphabet {
    /// Each byte
    Bytes,
    /// Each Unicode character of UTF-8, or of UTF-16 with a byte-order mark
    Chars,
    /// Each run of such characters between white space
    Words,
}

impl Alphabet {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Bytes => "byte",
            Self::Chars => "character",
            Self::Words => "word",
        }
    }

    /// The symbols of a whole message.
    pub fn split(self, bytes: &[u8]) -> anyhow::Result<Vec<Symbol>> {
        let text = || unicode::decode(bytes).map_err(|fault| fault.with_remedy(BYTES_REMEDY));
        Ok(match self {
            Self::Bytes => bytes.iter().copied().map(Symbol::Byte).collect(),
            Self::Chars => text()?.chars().map(Symbol::Char).collect(),
            Self::Words => text()?.split_whitespace().map(|word| Symbol::Name(word.into())).collect(),
        })
    }
}
