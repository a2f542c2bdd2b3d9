//! A sequence of symbols: a file, standard input or `--text`.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};

use super::alphabet::Alphabet;
use super::list::starts_as_list;
use super::reading;
use super::unicode::Probe;
use crate::cli::explain::symbol::quoted;
use crate::cli::explain::usage::{LIST_IN_QUOTES, wrong_usage};
use crate::cli::place::Place;

// (A doc comment here would replace the help of the commands that flatten it.)
#[derive(clap::Args)]
pub struct Message {
    /// The file to read; `-` or none is standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,
    // What a shell makes of a text or a list without quotes.
    #[arg(hide = true)]
    strays: Vec<PathBuf>,
    /// Use this text instead of a file
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// What counts as one symbol [default: bytes for a file, chars for --text]
    #[arg(long, value_name = "KIND")]
    symbols: Option<Alphabet>,
}

impl Message {
    pub fn alphabet(&self) -> Alphabet {
        self.symbols.unwrap_or(if self.text.is_some() { Alphabet::Chars } else { Alphabet::Bytes })
    }

    /// Whether neither a file nor a text is named, which leaves standard input.
    pub fn is_implied(&self) -> bool {
        self.file.is_none() && self.text.is_none()
    }

    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Hands the message's bytes to `consume`, and puts the message's name before any error.
    /// Also tells whether the default of bytes splits the characters of a text.
    pub fn read<T>(
        &self,
        consume: impl FnOnce(&mut (dyn Read + Send)) -> anyhow::Result<T>,
    ) -> anyhow::Result<(T, bool)> {
        let consume = |bytes: &mut (dyn Read + Send)| {
            if self.symbols.is_some() || self.text.is_some() {
                return Ok((consume(bytes)?, false));
            }
            let mut probe = Probe::new(bytes);
            Ok((consume(&mut probe)?, probe.saw_long_characters()))
        };
        let named = |path: &Path| quoted(&path.to_string_lossy());
        match (&self.text, &self.file, self.strays.first()) {
            (Some(text), None, _) => consume(&mut text.as_bytes()).context("--text"),
            (Some(_), Some(path), _) => Err(wrong_usage(&format!(
                "{} would be a file beside --text; put a text or list with spaces in quotes",
                named(path)
            ))),
            (None, _, Some(stray)) => Err(wrong_usage(&format!(
                "{} would be a second file; give a text as --text 'in quotes', and a list in quotes too",
                named(stray)
            ))),
            (None, Some(path), None) => {
                reading::read(&reading::place_of(path), consume).map_err(|error| with_hint(error, path))
            }
            (None, None, None) if io::stdin().is_terminal() => {
                Err(wrong_usage("nothing to read: name a file, give --text, or use `-` to type the input"))
            }
            (None, None, None) => reading::read(&Place::Stdin, consume),
        }
    }
}

/// Where no file has the name, the name may have been meant as the input itself.
fn with_hint(error: anyhow::Error, path: &Path) -> anyhow::Error {
    let name = path.to_string_lossy();
    if name == "-" || path.symlink_metadata().is_ok() {
        error
    } else if starts_as_list(&name) || name.starts_with(char::is_numeric) && name.contains(',') {
        anyhow!("{error:#}; weights go after --freq, and {LIST_IN_QUOTES}")
    } else if name.contains(std::path::is_separator) {
        error
    } else {
        anyhow!("{error:#}; if this is the text itself, put --text before it")
    }
}
