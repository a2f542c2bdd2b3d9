//! Decides which proposals become parts, and sees to it that they never lose to the general models.

use std::ops::Range;

use super::forecast::{self, Precedent};
use super::repeats::Repeats;
use super::trial::{Trial, Verdict};
use super::workbench::{Job, Workbench};
use crate::coder::size_floor;
use crate::error::Error;
use crate::model::contest::{self, Tie};
use crate::model::parts::{MOST_PARTS, Part, Proposal, Workload};
use crate::model::{numbers, records, table};
use crate::summary::ChunkKind;

/// A shorter chunk is simply written both ways.
const SHORTEST_TO_FORECAST: usize = 128 << 10;

/// Parts that are in doubt are worth writing the chunk both ways only if they make up this share of it.
const DOUBTFUL_SHARE: usize = 4;

/// What shrinks by more than this is so regular that a sample says little about it, and a few bytes of headers
/// may decide. So it is set beside the real size of level 1, and against matches it counts as this large.
const MOST_SHRINKING: usize = 100;

/// Records often shrink by more than that, and are no less sure for it.
const MOST_SHRINKING_OF_TEXT: usize = 300;

/// The rest may code worse without the parts: by a byte for each this many, at the most.
const REST_PER_BYTE_LOST: usize = 256;

/// The sample of a lone array can be further out, by this share. Those of many parts even out.
const SAMPLING_ERROR: usize = 4;

/// In text, matches take few of the far repeats that are found, since near ones have covered them in part. On 45
/// files of records, the real size was never below the safe one by this much of what the repeats leave, in percent,
/// but for 4% on one.
const TEXT_REPEATS_PERCENT: usize = 125;

/// A part is not even written if its estimate is above the forecast for the general models by more than this, which
/// is what the bytes of a header may decide.
const HEADER: usize = 256;

/// Where a part suits some bytes, the general models are taken to make them this many times as large.
const LEFT_OUT: u64 = 2;

#[derive(Default)]
pub struct PartsChooser {
    kept: Vec<Kept>,
    /// Whether any of them has numbers of 8 bytes.
    has_words: bool,
    bench: Workbench,
    grid: table::Grid,
    walk: records::Walk,
    repeats: Repeats,
    precedent: Option<Precedent>,
}

struct Kept {
    part: Part,
    /// With a body below this it is sure to beat the general models, but for repeats far apart.
    safe_size: usize,
}

impl PartsChooser {
    /// Appends the payload of the chunk, with parts or without.
    pub fn encode(&mut self, job: &mut Job<'_>, out: &mut Vec<u8>) -> Result<ChunkKind, Error> {
        let chunk = job.chunk;
        self.write_parts(job)?;
        let mut is_sure = self.kept.is_empty() || self.are_sure(job);
        if !is_sure
            && chunk.len() >= SHORTEST_TO_FORECAST
            && self.covered(None) < chunk.len() / DOUBTFUL_SHARE
        {
            self.kept.retain(|kept| kept.part.body.len() < kept.safe_size);
            if self.kept.is_empty() || !self.are_sure(job) {
                self.kept.clear();
            }
            is_sure = true;
        }
        if self.kept.is_empty() {
            return self.without_parts(job, out);
        }
        let start = out.len();
        let rival = if is_sure { None } else { Some(self.without_parts(job, out)?) };
        let middle = out.len();
        if let Some(kind) = rival.filter(|_| middle - start <= self.bodies_len()) {
            return Ok(kind);
        }
        self.write_payload(job, out)?;
        if let Some(kind) = rival.filter(|_| !contest::keep_shorter(out, start, middle, Tie::First)) {
            return Ok(kind);
        }
        let kinds = [ChunkKind::Records, ChunkKind::Table, ChunkKind::Numbers];
        Ok(kinds.into_iter().max_by_key(|&kind| self.covered(Some(kind))).unwrap_or(ChunkKind::Numbers))
    }

    fn without_parts(&mut self, job: &mut Job<'_>, out: &mut Vec<u8>) -> Result<ChunkKind, Error> {
        if self.bench.encoder.bodies.capacity() > 0 {
            self.bench.make_room(job, Workload { general_len: job.chunk.len(), ..Workload::default() })?;
        }
        Ok(job.general.encode(job.chunk, job.options, out))
    }

    fn parts(&self) -> impl ExactSizeIterator<Item = &Part> + Clone {
        self.kept.iter().map(|kept| &kept.part)
    }

    fn covered(&self, kind: Option<ChunkKind>) -> usize {
        self.parts()
            .filter(|part| kind.is_none_or(|kind| part.kind == kind))
            .map(|part| part.range.len())
            .sum()
    }

    fn bodies_len(&self) -> usize {
        self.parts().map(|part| part.body.len()).sum()
    }

    fn are_sure(&mut self, job: &Job<'_>) -> bool {
        let (chunk, reach) = (job.chunk, |len: usize| forecast::reach(len, job.effort.search));
        let (size, covered) = (self.bodies_len(), self.covered(None));
        let safe_size = self.kept.iter().map(|kept| kept.safe_size).sum::<usize>();
        let is_text = self.covered(Some(ChunkKind::Numbers)) == 0;
        let at_worst = (chunk.len() - covered) / REST_PER_BYTE_LOST
            + if is_text {
                size.max(covered / MOST_SHRINKING_OF_TEXT)
            } else {
                size.max(covered / MOST_SHRINKING) + size / (SAMPLING_ERROR * self.kept.len())
            };
        at_worst < safe_size && {
            let ranges = Vec::from_iter(self.parts().map(|part| part.range.clone()));
            let left = self.repeats.percent_left(chunk, &ranges, safe_size, self.has_words, reach);
            100 * at_worst
                < safe_size * if is_text { (left * TEXT_REPEATS_PERCENT / 100).min(100) } else { left }
        }
    }

    /// Records have the first claim on a stretch, once they have beaten a table in its trial.
    fn write_parts(&mut self, job: &mut Job<'_>) -> Result<(), Error> {
        self.kept.clear();
        (self.has_words, self.precedent) = (false, None);
        self.bench.encoder.start_chunk();
        let (mut grid, mut walk) = (std::mem::take(&mut self.grid), std::mem::take(&mut self.walk));
        let (mut arrays, mut done) = (numbers::Finder::new(job.chunk, job.options.width), 0);
        for stretch in if job.options.no_tables { Vec::new() } else { records::find(job.chunk) } {
            let mut trial = Trial { bench: &mut self.bench, job, grid: &mut grid, walk: &mut walk };
            let Some(Verdict { syntax, is_close }) = trial.best_syntax(&stretch)? else { continue };
            let Some(mut cutter) = syntax.cutter(job.chunk, stretch.range.clone()) else { continue };
            self.tables_and_arrays(job, done..stretch.range.start, &mut arrays, &mut grid)?;
            done = stretch.range.start;
            let first = self.kept.len();
            while done < stretch.range.end
                && self.bench.cut(job, &mut *cutter, done..stretch.range.end, &mut walk)?
                && self.try_part(job, Proposal::Records(&walk))?
            {
                done = walk.range.end;
            }
            if is_close {
                let middle = self.kept.len();
                self.tables_and_arrays(job, stretch.range.start..done, &mut arrays, &mut grid)?;
                self.keep_better(first, middle);
            }
        }
        self.tables_and_arrays(job, done..job.chunk.len(), &mut arrays, &mut grid)?;
        self.kept.sort_unstable_by_key(|kept| kept.part.range.start);
        (self.grid, self.walk) = (grid, walk);
        Ok(())
    }

    fn tables_and_arrays(
        &mut self,
        job: &mut Job<'_>,
        range: Range<usize>,
        arrays: &mut numbers::Finder<'_>,
        grid: &mut table::Grid,
    ) -> Result<(), Error> {
        let (mut tables, mut done) =
            (table::Finder::new(job.chunk, range.clone(), job.effort.search), range.start);
        while !job.options.no_tables && tables.next(grid) {
            // An array may have tabs and line feeds in fixed places, and so pass for a table.
            let first = self.kept.len();
            self.arrays(job, grid.range.clone(), arrays)?;
            let middle = self.kept.len();
            self.try_part(job, Proposal::Table(grid))?;
            if self.keep_better(first, middle) {
                self.arrays(job, done..grid.range.start, arrays)?;
                done = grid.range.end;
            } else {
                // The array is found again with all its length.
                self.kept.truncate(first);
            }
        }
        self.arrays(job, done..range.end, arrays)
    }

    /// The parts from `first` on, and those from `middle` on, are two ways to write one stretch. What either leaves
    /// out of it goes to the general models, and costs [`LEFT_OUT`] times what it does in the other. Returns whether the
    /// second stays.
    fn keep_better(&mut self, first: usize, middle: usize) -> bool {
        let totals = |kept: &[Kept]| {
            kept.iter().fold((0, 0), |(size, len), kept| {
                (size + kept.part.body.len() as u64, len + kept.part.range.len() as u64)
            })
        };
        let cost = |(size, len): (u64, u64), (other_size, other_len): (u64, u64)| {
            size + LEFT_OUT * other_len.saturating_sub(len) * other_size / other_len.max(1)
        };
        let (one, other) = (totals(&self.kept[first..middle]), totals(&self.kept[middle..]));
        let keeps_second = cost(other, one) < cost(one, other);
        self.kept.drain(if keeps_second { first..middle } else { middle..self.kept.len() });
        keeps_second
    }

    fn arrays(
        &mut self,
        job: &mut Job<'_>,
        range: Range<usize>,
        arrays: &mut numbers::Finder<'_>,
    ) -> Result<(), Error> {
        for stretch in arrays.find(range) {
            self.has_words |= stretch.layout.has_words();
            self.try_part(job, Proposal::Numbers(&stretch))?;
        }
        Ok(())
    }

    /// Writes a part, and keeps it unless the general models do better. Returns whether it is kept.
    fn try_part(&mut self, job: &mut Job<'_>, proposal: Proposal<'_>) -> Result<bool, Error> {
        let (bytes, bench, search) = (&job.chunk[proposal.range()], &mut self.bench, job.effort.search);
        bench.make_room_for(job, proposal)?;
        let precedent = self.precedent.take().filter(|precedent| precedent.end == proposal.range().start);
        let mut forecast = (job.chunk.len() >= SHORTEST_TO_FORECAST && precedent.is_none())
            .then(|| bench.forecaster.forecast(bytes, job.options, job.general));
        let is_hopeless = forecast.is_some_and(|forecast| {
            bench.encoder.estimate(job.chunk, proposal, job.effort, job.general.tools())
                > Some(forecast.size.max(forecast.at_most / 2) + HEADER)
        });
        if is_hopeless || self.kept.len() == MOST_PARTS {
            return Ok(false);
        }
        let part = bench.write(job, proposal);
        if let Some(mut precedent) = precedent {
            if let Some(rival) = precedent.forecast_for(&part) {
                precedent.end = part.range.end;
                self.precedent = Some(precedent);
                self.kept.push(Kept { part, safe_size: rival.safe_size(search) });
                return Ok(true);
            }
            forecast = Some(bench.forecaster.forecast(bytes, job.options, job.general));
        }
        // A forecast can be far out on uneven data, so it takes the real thing to turn a part away.
        let rival = forecast.map(|mut forecast| {
            if part.kind != ChunkKind::Numbers
                && (forecast.safe_size(search)..forecast.size).contains(&part.body.len())
            {
                forecast = bench.forecaster.refine(forecast, bytes, job.options, job.general);
            }
            let is_in_doubt = forecast.leaves_doubt(&part, job.chunk.len(), search);
            if is_in_doubt { bench.forecaster.measure(bytes, job.options, job.general) } else { forecast }
        });
        let mut size_to_beat = rival.map_or(bytes.len(), |rival| rival.size.min(bytes.len()));
        if part.body.len() * MOST_SHRINKING < bytes.len()
            && (part.kind == ChunkKind::Numbers || size_floor(bytes) <= part.body.len())
        {
            let quick = bench.forecaster.measure(bytes, &job.options.clone().level(1), job.general);
            size_to_beat = size_to_beat.min(quick.size);
        }
        let is_kept = part.body.len() < size_to_beat;
        if is_kept {
            self.precedent = rival.and_then(|rival| Precedent::of(&part, rival, search));
            self.kept.push(Kept { part, safe_size: rival.map_or(0, |rival| rival.safe_size(search)) });
        } else {
            bench.encoder.bodies.truncate(part.body.start);
        }
        Ok(is_kept)
    }

    fn write_payload(&mut self, job: &mut Job<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
        // The rest may be written in two forms, side by side.
        let rest_len = job.chunk.len() - self.covered(None);
        let most = 12 * self.kept.len() + 2 * rest_len + rest_len / 8 + self.bodies_len() + 512;
        out.try_reserve_exact(most).map_err(|_| Error::OutOfMemory)?;
        let bytes = rest_len + rest_len / 4;
        self.bench.make_room(job, Workload { general_len: rest_len, bytes, ..Workload::default() })?;
        let write_rest = |rest: &[u8], out: &mut Vec<u8>| job.general.encode(rest, job.options, out);
        self.bench.encoder.write_payload(job.chunk, self.parts(), write_rest, out);
        Ok(())
    }
}
