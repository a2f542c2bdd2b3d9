//! Where symbols come from: a file, standard input, `--text` or `--freq`.

pub mod list;
mod tally;
pub mod unicode;

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;

use anyhow::Context;
use huff::code::Weights;

use self::tally::Tally;
use super::decimal::Scale;
use super::symbol::Symbol;
use super::wrong_usage;
use crate::cli::files::input::Input;
use crate::cli::place::Place;
use crate::cli::report::diagnosis;

/// What to do about bytes that are no text, where a command has `--symbols`.
pub const BYTES_REMEDY: &str = "save it as UTF-8, or use --symbols bytes";

/// What counts as one symbol of a message.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Alphabet {
    /// Each byte
    Bytes,
    /// Each Unicode character of UTF-8, or of UTF-16 with a byte-order mark
    Chars,
}

impl Alphabet {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Bytes => "byte",
            Self::Chars => "character",
        }
    }
}

// A sequence of symbols. (A doc comment here would replace the help of the commands that flatten it.)
#[derive(clap::Args)]
pub struct Message {
    /// The file to read; `-` or none is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// Use this text instead of a file
    #[arg(long, conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<String>,
    /// What counts as one symbol [default: bytes for a file, chars for --text]
    #[arg(long, value_name = "KIND")]
    symbols: Option<Alphabet>,
}

impl Message {
    pub fn alphabet(&self) -> Alphabet {
        self.symbols.unwrap_or(if self.text.is_some() { Alphabet::Chars } else { Alphabet::Bytes })
    }

    /// Hands the message's bytes to `consume`, and puts the message's name before any error.
    pub fn read<T>(
        &self,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let place = match (&self.text, &self.file) {
            (Some(text), _) => return consume(&mut text.as_bytes()).context("--text"),
            (None, Some(path)) if path.as_os_str() != "-" => Place::Path(path.clone()),
            (None, None) if io::stdin().is_terminal() => {
                return Err(wrong_usage(
                    "nothing to read: name a file, give --text, or use `-` to type the input",
                ));
            }
            (None, _) => Place::Stdin,
        };
        consume(&mut Input::open(&place, None)?).map_err(|error| match error.downcast() {
            Ok(system) => diagnosis::of_reading(&place, system),
            Err(other) => other.context(place.to_string()),
        })
    }
}

// A message, or just the weights of its symbols.
#[derive(clap::Args)]
pub struct Source {
    #[command(flatten)]
    message: Message,
    /// Use these names and weights instead of a file, as in 'a:45,b:13'
    ///
    /// Weights are integers or decimals. `=` may stand for `:`, and semicolons, spaces or line ends for commas.
    /// To use one of these as a name, quote it or put a backslash before it: "' ':7, \,:2".
    #[arg(long, value_name = "LIST", conflicts_with_all = ["file", "text", "symbols"], allow_hyphen_values = true)]
    freq: Option<String>,
}

/// The weights of a source's symbols.
pub struct Census {
    pub weights: Weights<Symbol>,
    pub scale: Scale,
    /// None for `--freq`.
    pub alphabet: Option<Alphabet>,
}

impl Source {
    pub fn census(&self) -> anyhow::Result<Census> {
        Ok(self.census_while(|bytes| Ok(io::copy(bytes, &mut io::sink())?))?.0)
    }

    /// Counts the symbols while `consume` reads the bytes to their end, so that one pass serves both.
    /// A `--freq` list has no bytes, and `consume` is not called.
    pub fn census_while<T>(
        &self,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> anyhow::Result<T>,
    ) -> anyhow::Result<(Census, Option<T>)> {
        if let Some(list) = &self.freq {
            let (weights, scale) = list::weights(list).context("--freq")?;
            return Ok((Census { weights, scale, alphabet: None }, None));
        }
        let alphabet = self.message.alphabet();
        self.message.read(|bytes| {
            let mut tally = Tally::new(bytes, alphabet);
            let outcome = consume(&mut tally);
            let (weights, outcome) = tally.finish(outcome)?;
            Ok((Census { weights, scale: Scale::default(), alphabet: Some(alphabet) }, Some(outcome)))
        })
    }
}
