//! Decides how a stretch of text is read: the middle of it is written in each syntax that it may have, and as a table.
//!
//! A short trial is unfair to records, which have the most columns and so the most headers. So it settles only the
//! clear cases, and a longer one settles the others.

use std::ops::Range;

use super::workbench::{self, Job, Workbench};
use crate::error::Error;
use crate::model::parts::Proposal;
use crate::model::records::{Stretch, Syntax, Walk};
use crate::model::table::{self, Grid};

/// A trial has at least this many rows of a table.
const FEWEST_ROWS: usize = 20;

/// The second trial is this many times as long as the first.
const LONGER: usize = 5;

/// For each trial, what records may take of a table, and of the general models, in percent. They win below the
/// range, and lose above it. Beating the general models needs no certainty, since each part meets them again.
const AGAINST_A_TABLE: [Range<u64>; 2] = [101..160, 101..120];
const AGAINST_THE_GENERAL_MODELS: [Range<u64>; 2] = [130..160, 110..110];

/// Cutting the fields of a table further halves the speed, and a second trial would take as long as all the rest.
const AGAINST_A_SMALL_TABLE: Range<u64> = 90..90;

/// About what a step costs beside its literal.
const BYTES_FOR_A_STEP: usize = 8;

/// With fewer cells for each step, new ones are likely to keep coming.
const CELLS_TO_A_STEP: usize = 4;

/// About what the cut lines at both ends cost, which a table leaves out.
const BYTES_FOR_THE_ENDS: usize = 96;

/// Text of which this much is literal, in percent, is too regular to be better off without columns.
const MOSTLY_LITERAL_PERCENT: usize = 40;

pub struct Verdict {
    pub syntax: Syntax,
    /// Whether a table is so close that only writing both will tell.
    pub is_close: bool,
}

pub struct Trial<'a, 'j> {
    pub bench: &'a mut Workbench,
    pub job: &'a mut Job<'j>,
    pub grid: &'a mut Grid,
    pub walk: &'a mut Walk,
}

impl Trial<'_, '_> {
    /// The syntax to write `stretch` in, or `None` to leave it to the other models.
    pub fn best_syntax(
        &mut self,
        Stretch { range: whole, syntaxes }: &Stretch,
    ) -> Result<Option<Verdict>, Error> {
        let (chunk, search) = (self.job.chunk, self.job.effort.search);
        let cutters =
            syntaxes.iter().filter_map(|&syntax| Some((syntax, syntax.cutter(chunk, whole.clone())?)));
        let mut cutters = Vec::from_iter(cutters);
        if cutters.is_empty() {
            return Ok(None);
        }
        let clear = |syntax: Syntax| Some(Verdict { syntax, is_close: false });
        let row_len = table::row_len(&chunk[whole.clone()]);
        let may_be_a_small_table = row_len.is_some()
            && whole.len() < search.small_table
            && cutters.iter().all(|cutter| cutter.0 == Syntax::Fields);
        let len = (search.trial_bytes / if may_be_a_small_table { 2 } else { 1 })
            .max(FEWEST_ROWS * row_len.unwrap_or(0));
        for (round, len) in [len, LONGER * len].map(|len| len.min(whole.len())).into_iter().enumerate() {
            let tried = whole.start + (whole.len() - len) / 2..whole.start + (whole.len() + len) / 2;
            let has_table = row_len.is_some()
                && table::Finder::new(chunk, tried.clone(), search).next(self.grid)
                && 2 * self.grid.range.len() > len;
            // A table has longer texts than records, and so gains more from a slow parser.
            let effort = if has_table { self.job.effort } else { self.job.effort.for_trying() };
            let (is_alone, mut best) = (cutters.len() == 1 && !has_table, None);
            for (number, (syntax, cutter)) in cutters.iter_mut().enumerate() {
                if !self.bench.cut(self.job, &mut **cutter, tried.clone(), self.walk)? {
                    continue;
                }
                let is_regular = 100 * self.walk.literal_bytes() >= MOSTLY_LITERAL_PERCENT * len;
                if is_alone && is_regular {
                    return Ok(clear(*syntax));
                }
                let rate = self.bench.rate(self.job, Proposal::Records(self.walk), effort)?;
                // These cost no more in the whole than in a trial.
                let has_all_steps = self.walk.cell_count() >= CELLS_TO_A_STEP * self.walk.step_count();
                let steps = if len == whole.len() || !has_all_steps { 0 } else { self.walk.step_count() };
                let rate =
                    rate - workbench::rate(BYTES_FOR_THE_ENDS + BYTES_FOR_A_STEP * steps, len).min(rate / 8);
                best = [best, Some((rate, number, is_regular))].into_iter().flatten().min();
            }
            let Some((rate, number, is_regular)) = best else { return Ok(None) };
            cutters = vec![cutters.swap_remove(number)];
            let (rival, doubt) = match (has_table, is_regular) {
                (true, _) => {
                    (self.bench.rate(self.job, Proposal::Table(self.grid), effort)?, &AGAINST_A_TABLE)
                }
                (false, true) => return Ok(clear(cutters[0].0)),
                (false, false) => (self.bench.general_rate(self.job, tried), &AGAINST_THE_GENERAL_MODELS),
            };
            let (percent, is_fair) = (100 * rate / rival.max(1), len == whole.len());
            let doubt = match (may_be_a_small_table && has_table, is_fair) {
                (true, _) => &AGAINST_A_SMALL_TABLE,
                (false, true) => &(100..100),
                (false, false) => &doubt[round],
            };
            if percent < doubt.start {
                return Ok(clear(cutters[0].0));
            } else if percent >= doubt.end {
                return Ok(None);
            }
        }
        Ok(Some(Verdict { syntax: cutters[0].0, is_close: true }))
    }
}
