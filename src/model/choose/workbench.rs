//! Writes and measures the candidates for a chunk, once it has made sure of the memory for each.

use super::HasRoom;
use super::forecast::Forecaster;
use super::general::GeneralChooser;
use crate::error::Error;
use crate::model::levels::Effort;
use crate::model::parts::{self, Part, Proposal, Workload};
use crate::model::records::{self, Cut, Walk};
use crate::options::Options;
use std::ops::Range;

/// One chunk, and what it is to be written with.
pub struct Job<'a> {
    pub chunk: &'a [u8],
    pub options: &'a Options,
    pub effort: Effort,
    pub general: &'a mut GeneralChooser,
    pub has_room: HasRoom,
}

#[derive(Default)]
pub struct Workbench {
    pub encoder: parts::Encoder,
    pub forecaster: Forecaster,
}

impl Workbench {
    /// Most chunks have no parts, so the memory for one is asked for only when it is found. If there is too
    /// little, all that is merely kept for the next use goes first.
    pub fn make_room(&mut self, job: &mut Job<'_>, workload: Workload) -> Result<(), Error> {
        (job.has_room)(workload, job.options).or_else(|_| {
            (*job.general, self.forecaster) = Default::default();
            self.encoder.free();
            (job.has_room)(workload, job.options)
        })
    }

    pub fn make_room_for(&mut self, job: &mut Job<'_>, proposal: Proposal<'_>) -> Result<(), Error> {
        // The bodies may have to double.
        let workload = proposal.workload();
        self.make_room(job, Workload { bytes: workload.bytes + 2 * self.encoder.bodies.len(), ..workload })
    }

    /// Fills `walk` with the first part of `range`. Returns false if that is no records.
    pub fn cut(
        &mut self,
        job: &mut Job<'_>,
        cutter: &mut dyn Cut,
        range: Range<usize>,
        walk: &mut Walk,
    ) -> Result<bool, Error> {
        let bytes = records::memory_to_cut(range.len(), job.effort.search);
        self.make_room(job, Workload { bytes, ..Workload::default() })?;
        Ok(cutter.next_part(job.chunk, range, job.effort.search, walk))
    }

    /// There must be room for it.
    pub fn write(&mut self, job: &mut Job<'_>, proposal: Proposal<'_>) -> Part {
        self.encoder.write(job.chunk, proposal, job.effort, job.general.tools())
    }

    /// What a proposal takes, in units of `2^-16` of its text.
    pub fn rate(&mut self, job: &mut Job<'_>, proposal: Proposal<'_>, effort: Effort) -> Result<u64, Error> {
        self.make_room_for(job, proposal)?;
        let part = self.encoder.write(job.chunk, proposal, effort, job.general.tools());
        self.encoder.bodies.truncate(part.body.start);
        Ok(rate(part.body.len(), part.range.len()))
    }

    /// Likewise for the general models. There has been room for a proposal of this length.
    pub fn general_rate(&mut self, job: &mut Job<'_>, range: Range<usize>) -> u64 {
        let options = job.options.clone().level(job.effort.search.stand_in.unwrap_or(job.options.level));
        rate(self.forecaster.measure(&job.chunk[range.clone()], &options, job.general).size, range.len())
    }
}

pub fn rate(size: usize, len: usize) -> u64 {
    ((size as u64) << 16) / len as u64
}
