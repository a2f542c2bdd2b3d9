//! The terminal's size, and text that stays within it.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use terminal_size::{Height, Width, terminal_size_of};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// For a terminal that does not tell its size, as on a serial line.
const USUAL_SIZE: (u16, u16) = (80, 24);

/// Columns and lines, if standard output is a terminal.
static SIZE: LazyLock<Option<(u16, u16)>> =
    LazyLock::new(|| io::stdout().is_terminal().then(|| or_usual(terminal_size_of(io::stdout()))));

fn or_usual(size: Option<(Width, Height)>) -> (u16, u16) {
    size.map_or(USUAL_SIZE, |(Width(columns), Height(lines))| (columns, lines))
}

/// Lines break at spaces alone, so that the name of an option stays whole.
fn folding<'o>(columns: usize) -> textwrap::Options<'o> {
    textwrap::Options::new(columns).word_splitter(textwrap::WordSplitter::NoHyphenation)
}

/// A message that will follow `prefix` on stderr, folded if that is a terminal.
pub fn folded_message(prefix: &str, message: &str) -> String {
    if !io::stderr().is_terminal() {
        return message.into();
    }
    let (columns, _) = or_usual(terminal_size_of(io::stderr()));
    let margin = " ".repeat(prefix.len());

    textwrap::fill(message, folding(columns.into()).initial_indent(&margin).subsequent_indent(&margin))
        .trim_start()
        .into()
}

/// The columns that a line may fill. A pipe takes any number.
pub fn width() -> usize {
    SIZE.map_or(usize::MAX, |(columns, _)| columns.into())
}

/// The lines that a terminal shows above the next prompt.
pub fn height() -> Option<usize> {
    SIZE.map(|(_, lines)| usize::from(lines).saturating_sub(1))
}

/// The text, or its start and an ellipsis, in at most `width` columns.
pub fn cut(text: &str, width: usize) -> Cow<'_, str> {
    if text.width() <= width {
        return text.into();
    }
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used < width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// A writer of whole lines, which folds those that are wider than the terminal.
pub struct Folded<W> {
    out: W,
    line: Vec<u8>,
}

impl<W> Folded<W> {
    pub fn new(out: W) -> Self {
        Self { out, line: Vec::new() }
    }
}

impl<W: Write> Write for Folded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if SIZE.is_none() {
            return self.out.write(bytes);
        }
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece);
            if let Some(line) = self.line.strip_suffix(b"\n") {
                writeln!(self.out, "{}", textwrap::fill(&String::from_utf8_lossy(line), folding(width())))?;
                self.line.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
