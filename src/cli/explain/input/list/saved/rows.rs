//! A table's text cut into rows of cells, at the separator that makes most sense of it.

use crate::cli::explain::input::list::item::{cited, unquoted};
use crate::cli::explain::input::list::weight::is_numeric;

/// The first that sets a number apart in most rows is taken, so a comma is a decimal comma where it can be.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// Enough to get past any title, and to outweigh a few names that hold a separator.
const TRIED_ROWS: usize = 200;

pub struct Row {
    pub line: usize,
    pub text: String,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells that are not blank, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(|cell| cell.trim()).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn cited(&self) -> String {
        cited(&self.text, Some(self.line))
    }

    pub fn numbers(&self) -> usize {
        self.filled().filter(|(_, cell)| is_numeric(unquoted(cell))).count()
    }

    /// Whether it has a number and something beside it, if only a space.
    pub fn is_entry(&self) -> bool {
        self.numbers() > 0 && self.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
    }

    /// Whether it is blank, or a rule such as the one below the header of a Markdown table.
    fn is_decoration(&self) -> bool {
        self.filled().all(|(_, cell)| cell.len() > 2 && cell.chars().all(|mark| "-=:+".contains(mark)))
    }
}

pub struct Table {
    pub rows: Vec<Row>,
    /// None for spaces.
    pub separator: Option<u8>,
}

/// Lines that end as on Unix, Windows or an old Mac.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

pub fn split(text: &str) -> Table {
    // Excel takes the separator from such a first line.
    let (text, separators) = match text.as_bytes() {
        [b's', b'e', b'p', b'=', stated, b'\r' | b'\n', ..] => (&text[5..], std::slice::from_ref(stated)),
        _ => (text, &SEPARATORS[..]),
    };
    let read = |(separator, has_quoting)| -> Box<dyn Iterator<Item = Row>> {
        match separator {
            Some(separator) => Box::new(delimited(text, separator, has_quoting)),
            None => Box::new(spaced(text)),
        }
    };
    let scored = |dialect| {
        let rows = read(dialect).take(TRIED_ROWS);
        (rows.filter(|row| row.numbers() > 0 && row.cells.len() > 1).count(), dialect)
    };
    // A script may print a quote as it does any other symbol.
    let either_quoting =
        |&separator: &u8| scored((Some(separator), true)).max(scored((Some(separator), false)));
    let scores = Vec::from_iter(separators.iter().map(either_quoting).chain([scored((None, false))]));
    let most = scores.iter().map(|&(score, _)| score).max().unwrap_or(0);
    let (_, best) = scores.into_iter().find(|&(score, _)| 2 * score > most).unwrap_or_default();
    Table { rows: read(best).filter(|row| !row.is_decoration()).collect(), separator: best.0 }
}

fn spaced(text: &str) -> impl Iterator<Item = Row> {
    lines(text).zip(1..).map(|(text, line)| Row {
        line,
        text: text.trim().into(),
        cells: text.split_whitespace().map(str::to_owned).collect(),
    })
}

fn delimited(text: &str, separator: u8, has_quoting: bool) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).quoting(has_quoting).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    let (mut record, mut line, mut start, mut end) = (csv::StringRecord::new(), 1, 0, 0);
    std::iter::from_fn(move || {
        // Rows may differ in length and the text is in memory, so reading cannot fail.
        reader.read_record(&mut record).ok().filter(|&is_read| is_read)?;
        // The reader's own count of lines misses blank ones, and those of an old Mac.
        let next = text.len() - text[end..].trim_start_matches(['\r', '\n']).len();
        let passed = &text[start..next];
        line += passed.matches(['\r', '\n']).count() - passed.matches("\r\n").count();
        (start, end) = (next, reader.position().byte() as usize);
        let text = text.get(start..end)?.trim_end_matches(['\r', '\n']).into();
        Some(Row { line, text, cells: record.iter().map(str::to_owned).collect() })
    })
}

/// A `#` may be a symbol too, but then no word follows it.
pub fn is_comment(line: &str) -> bool {
    let words = line.strip_prefix("# ").or(line.strip_prefix("//"));
    words.is_some_and(|words| words.trim_start().starts_with(char::is_alphabetic))
}
