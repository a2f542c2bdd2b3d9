//! Printing: tables for people, JSON for scripts.

pub mod codes;
pub mod json;
pub mod screen;
pub mod table;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anstyle::{AnsiColor, Style};

use self::screen::Folded;
use crate::cli::files::stream;
use crate::cli::report::diagnosis;
use crate::cli::report::numbers::grouped;
use crate::cli::report::print_line;

/// What a line on stderr starts with.
pub const SPEAKER: &str = "huff: ";

pub const HEADING: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const BAR: Style = AnsiColor::Cyan.on_default();
pub const WORD: Style = AnsiColor::Green.on_default();

/// Prints text for people, folded to fit a terminal. The styles are dropped unless standard output is a terminal that wants them.
pub fn print_styled(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    buffered(stream::styled_output(), |out| write(&mut Folded::new(out)))
}

/// Prints exactly the bytes written.
pub fn print_plain(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    buffered(stream::text_output(), write)
}

fn buffered(
    stdout: io::Result<impl Write>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> anyhow::Result<()> {
    let mut out = BufWriter::new(stdout.map_err(diagnosis::of_stdout)?);
    write(&mut out).and_then(|()| out.flush()).map_err(diagnosis::of_stdout)
}

/// Tells on stderr what was assumed, or may be a slip.
pub fn remark(text: impl Display) {
    print_line(&format!("{SPEAKER}{}", screen::folded_message(SPEAKER, &text.to_string())));
}

/// `part` as a percentage of `whole`, or a dash if there is no whole.
pub fn percent(part: f64, whole: f64) -> String {
    if whole == 0.0 { "-".into() } else { rounded(100.0 * part / whole, 1) + "%" }
}

/// A figure with digit groups, and without a sign if it rounds to zero.
pub fn rounded(figure: f64, places: usize) -> String {
    let text = format!("{figure:.places$}");
    let is_zero = !text.contains(|digit| matches!(digit, '1'..='9'));
    grouped(if is_zero { text.trim_start_matches('-') } else { &text })
}
