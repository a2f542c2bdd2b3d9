//! Reads a column of few values.

use super::{Columns, Left, referred};
use crate::error::Damage;
use crate::model::finding::ColumnType;
use crate::model::lists::{Reader, marks};
use crate::model::table::cells::Span;
use crate::model::table::reference::Link;

impl Columns<'_> {
    pub(super) fn dictionary(
        &mut self,
        cells: &mut [Span],
        depth: usize,
        from: &mut Reader<'_, '_>,
    ) -> Result<Left, Damage> {
        let count = from.input.nonzero_count(cells.len())?;
        let entries = self.inner(count, depth, from)?.0;
        let indexes = self.indexes(cells.len(), depth, from)?;
        for (cell, &index) in cells.iter_mut().zip(&indexes) {
            let entry = usize::try_from(index).ok().and_then(|index| entries.get(index));
            *cell = *entry.ok_or(Damage("an index lies outside its dictionary"))?;
        }
        self.spans.give(entries);
        Ok(Left { found: ColumnType::FewValues(count), numbers: indexes })
    }

    fn indexes(&mut self, len: usize, depth: usize, from: &mut Reader<'_, '_>) -> Result<Vec<i64>, Damage> {
        let (naming, guess) = (from.input.byte()?, from.input.byte()?);
        let marks = if guess == 0 { None } else { Some(from.marks(len)?) };
        let mut told = self.rows.row(marks.as_ref().map_or(len, |marks| marks.1), from)?;
        match naming {
            0 => {}
            1 => {
                let mut used = 0;
                for index in &mut told {
                    let is_new = *index == 0;
                    (*index, used) =
                        (if is_new { used } else { index.wrapping_sub(1) }, used + i64::from(is_new));
                }
            }
            _ => return Err(Damage("a dictionary has indexes that only a newer huff knows")),
        }
        let Some((marks, _)) = marks else { return Ok(told) };
        let mut indexes = self.rows.spare.take(len);
        told.insert(0, 0);
        if guess == 1 {
            marks::hold(&marks, &told, &mut indexes);
        } else {
            let mut taken = 0;
            Link::Keyed.walk(
                referred(self.earlier, guess - 1, depth)?,
                0..len,
                &mut self.rows.spare,
                |row, guess| {
                    let is_told = marks::is_set(&marks, row);
                    taken += usize::from(is_told);
                    indexes[row] = std::hint::select_unpredictable(is_told, told[taken], guess);
                    indexes[row]
                },
            );
        }
        self.rows.spare.give(told);
        from.spare.give(marks);
        Ok(indexes)
    }
}
