//! From columns back to rows.

use super::{LONGEST_PART, MOST_CELLS, MOST_COLUMNS};
use crate::error::Damage;
use crate::io::wire::Payload;
use crate::kernels::Output;
use crate::model::column::{self, Span};
use crate::model::lists::Reader;
use crate::model::series::{self, LONGEST_SERIES};

/// The counts that start a table.
pub struct Head {
    pub rows: usize,
    pub columns: usize,
    pub odd_lines: usize,
}

impl Head {
    pub fn read(size: usize, input: &mut Payload<'_>) -> Result<Self, Damage> {
        let (rows, columns) = (input.nonzero_count(LONGEST_SERIES)?, input.nonzero_count(MOST_COLUMNS)?);
        let odd_lines = input.count(LONGEST_SERIES)?;
        if size > LONGEST_PART || rows * columns > MOST_CELLS || rows * columns + odd_lines > size {
            return Err(Damage("a table is larger than the format allows"));
        }
        Ok(Self { rows, columns, odd_lines })
    }
}

/// Appends `size` bytes to `out`, which has room for them.
pub fn decode(
    (&Head { rows, columns: width, odd_lines: odd_count }, size): (&Head, usize),
    decoder: &mut column::Decoder,
    series: &mut series::Decoder<i64>,
    from: &mut Reader<'_, '_>,
    out: &mut Output<'_>,
) -> Result<(), Damage> {
    let odd_places = series.read(odd_count, from)?;
    if !odd_places.is_sorted() || odd_places.iter().any(|place| !(0..=rows as i64).contains(place)) {
        return Err(Damage("a table's odd lines are out of order"));
    }
    // An odd number of cache lines, or long columns would compete for one place in the cache.
    let height = if rows < 256 { rows } else { rows.next_multiple_of(8) | 8 };
    let mut cells = decoder.spans.take(height * width);
    // A shared start is joined to a rest that is there already.
    let mut columns = decoder.columns(2 * size, series);
    let odd_lines = columns.read_apart(odd_count, from)?;
    columns.read_all(cells.chunks_mut(height).map(|column| &mut column[..rows]), None, from)?;

    let (cells, odd_lines) =
        (&cells[..], odd_places.iter().map(|&place| place as usize).zip(odd_lines.iter().copied()));
    column::assemble(
        decoder.notes().1,
        size,
        from.spare,
        out,
        #[inline(always)]
        move |text| {
            let mut done = 0;
            for (place, line) in odd_lines.chain([(rows, Span::default())]) {
                for mut at in std::mem::replace(&mut done, place)..place {
                    while let Some(&cell) = cells.get(at) {
                        text.put(cell)?;
                        at += height;
                    }
                }
                text.put(line)?;
            }
            Ok(())
        },
    )
}
