//! One codec for columns of cells. It knows nothing of the syntax that they were cut from.
//!
//! `encode` gives each column the form that a sample of it suggests. `decode` puts the text of all the cells in
//! one pool, from which `assemble` copies them in the order that the caller gives.

mod assemble;
mod cells;
mod decode;
mod digits;
mod encode;
mod pattern;
mod reference;
mod spelling;
#[cfg(test)]
mod tests;
mod unsigned;

pub(super) use assemble::assemble;
pub(super) use cells::{Span, shared_len};
pub(super) use decode::{Decoder, Note, Places};
pub(super) use encode::{Cells, Columns, Encoder};
pub(super) use pattern::{MONTHS, WEEKDAYS};

/// The format's limits on a part that has columns, which bound the decoder's memory.
pub(super) const LONGEST_PART: usize = 4 << 20;
pub(super) const MOST_COLUMNS: usize = 4096;
pub(super) const MOST_CELLS: usize = 1 << 19;

/// The cells one after another, each known by its last byte.
const TEXT: u8 = 0;
/// How much of its start each cell shares with the one above, and a column of the rest.
const SHARED: u8 = 1;
/// A column of the distinct cells, and an index for each cell.
const DICTIONARY: u8 = 2;
/// A series of integers, and how each is spelled.
const NUMBERS: u8 = 3;
/// A series of integers, each printed as several numbers in a fixed pattern: dates, times, addresses.
const PATTERN: u8 = 4;
/// An earlier column again, but for a column of the cells that differ.
const COPY: u8 = 5;
/// The cells one after another, each followed by a byte that is not part of it.
const LINES: u8 = 6;
/// A column whose cells are filled up with spaces to one width.
const PADDED: u8 = 7;
/// A series for each group of digits, mostly hexadecimal ones: addresses, hashes, UUIDs.
const UNSIGNED: u8 = 8;
/// A pattern with a month's name, a weekday, a zone or a fraction of any length.
const TIMES: u8 = 9;
/// Cells of earlier columns, with a column for what stands before them and one for what stands after.
const QUOTATIONS: u8 = 10;

/// How a dictionary's indexes are stated: as they are, or with 0 for an entry's first use. The other entries
/// are then counted from the oldest, or from the newest.
const BY_INDEX: u8 = 0;
const FROM_OLDEST: u8 = 1;
const FROM_NEWEST: u8 = 2;

/// Where the spaces of a padded cell are.
const SPACES_BEFORE: u8 = 0;
const SPACES_AFTER: u8 = 1;

/// Among the spellings of a column, this says that the cell is none of its numbers.
const ODD: u8 = 255;

/// The format's limit on columns within columns.
const DEEPEST: usize = 4;

/// The format's limit on how many columns back one can refer.
const FURTHEST_BACK: usize = 16;
