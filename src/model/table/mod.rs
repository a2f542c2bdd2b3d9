//! The table model: delimited text, column by column.
//!
//! A cell is a field together with the separator or line end after it, so a table is just its cells in
//! order. The decoder knows nothing of CSV, and the split need not be a right reading of it: any cut of any
//! bytes comes back exactly.
//!
//! `find` cuts text into cells, `encode` gives each column the form that suits it, and `decode` follows.

mod cells;
mod decode;
mod digits;
mod encode;
mod find;
mod pattern;
mod reference;
mod spelling;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
pub(super) use find::{Finder, Grid};

/// The cells one after another, each known by its last byte.
const TEXT: u8 = 0;
/// How much of its start each cell shares with the one above, and a column of the rest.
const SHARED: u8 = 1;
/// A column of the distinct cells, and an index for each row.
const DICTIONARY: u8 = 2;
/// A row of integers, and how each is spelled.
const NUMBERS: u8 = 3;
/// A row of integers, each printed as several numbers in a fixed pattern: dates, times, addresses.
const PATTERN: u8 = 4;
/// An earlier column again, but for a column of the cells that differ.
const COPY: u8 = 5;

/// Among the spellings of a column, this says that the cell is none of its numbers.
const ODD: u8 = 255;

/// The format's limits on a part, which bound the decoder's memory.
const LONGEST_PART: usize = 4 << 20;
const MOST_COLUMNS: usize = 4096;
const MOST_CELLS: usize = 1 << 19;

/// With this many columns a part has few rows, and may be better written as one column of all its cells.
const WIDE: usize = 256;

/// The format's limit on columns within columns.
const DEEPEST: usize = 4;

/// The format's limit on how many columns back one can refer.
const FURTHEST_BACK: usize = 16;
