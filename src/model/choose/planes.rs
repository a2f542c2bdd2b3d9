//! Weighs arrays against plain coding, so that looking for them never costs bytes.
//!
//! The detector's sample knows nothing of the runs and the changes of code from which plain coding gains.
//! Coding each chunk both ways would halve the speed, so that is left for when estimates leave doubt.

use crate::coder::{self, Tradeoff, short_floor, size_floor};
use crate::kernels::{Kernels, Scratch};
use crate::model::contest::{self, Tie};
use crate::model::general::planes::{self, Detector, Found};
use crate::options::Width;
use crate::summary::ChunkKind;

/// The estimates for a shorter chunk rest on too little, and coding it both ways takes little time.
const LEAST_TO_ESTIMATE: usize = 64 << 10;

/// A shorter chunk is one segment, unless it has a long run.
const ONE_SEGMENT: usize = 2 << 10;

/// Bytes are all of one kind if a code for each grain would leave this much of what one code for all does, in percent.
const EVEN_PERCENT: usize = 90;

/// The estimate of plain coding may be high by one part in this many.
const ESTIMATE_ERROR: usize = 50;

/// Plain sections are cut into other segments than a plain chunk, which moves their size by one part in this many.
const RECUT_ERROR: usize = 400;

/// About what the headers of the sections and of their codes add, in bytes.
const HEADERS: usize = 256;

/// How many bytes planes must seem to gain, for it to be sure that they lose none. The sizes are coded ones.
fn doubt(estimated: usize, in_plain_sections: usize) -> usize {
    estimated / ESTIMATE_ERROR + in_plain_sections / RECUT_ERROR + HEADERS
}

/// Whether much of `chunk` lies outside its arrays, as in a program.
fn is_mixed(chunk: &[u8], arrays: &[Found]) -> bool {
    in_arrays(arrays) < chunk.len() - chunk.len() / 8
}

fn in_arrays(arrays: &[Found]) -> usize {
    arrays.iter().map(|found| found.range.len()).sum()
}

#[derive(Default)]
pub(super) struct PlanesChooser {
    detector: Detector,
    rival: Rival,
    arrays: Vec<Found>,
    /// What plain coding would take, by [`Rival::weigh`]; `None` if the caller gave the width, and so wants planes.
    size_to_beat: Option<usize>,
    planes: Scratch,
}

impl PlanesChooser {
    /// Looks for arrays in `chunk`, and returns whether there are any.
    pub fn find_arrays(&mut self, chunk: &[u8], width: Width) -> bool {
        planes::find(chunk, width, &mut self.detector, &mut self.arrays);
        self.size_to_beat =
            (width == Width::Auto).then(|| self.rival.weigh(chunk, &mut self.arrays, &mut self.planes));
        !self.arrays.is_empty()
    }

    /// Appends the payload for the arrays last found in `chunk`, or the plain one if that is no larger.
    pub fn encode(
        &mut self,
        chunk: &[u8],
        coder: &mut coder::Encoder,
        tradeoff: Tradeoff,
        out: &mut Vec<u8>,
    ) -> ChunkKind {
        let start = out.len();
        let in_planes = planes::encode(chunk, &self.arrays, &mut self.planes, coder, tradeoff, out);
        let size = out.len() - start;
        let may_lose =
            |plain| self.rival.may_lose(chunk, &self.arrays, plain, in_planes, size - in_planes, tradeoff);
        if self.size_to_beat.is_some_and(may_lose) {
            coder.encode(chunk, tradeoff, out);
            if contest::keep_shorter(out, start, start + size, Tie::Second) {
                return ChunkKind::Plain;
            }
        }
        ChunkKind::Planes
    }
}

/// Plain coding, as the rival of planes.
#[derive(Default)]
struct Rival {
    kernels: Kernels,
    coder: coder::Encoder,
    trial: Vec<u8>,
}

impl Rival {
    /// Drops the arrays that promise no sure gain. Returns about the least that the others would take if plain.
    /// A chunk of one segment keeps all its arrays, and is weighed whole.
    fn weigh(&mut self, chunk: &[u8], arrays: &mut Vec<Found>, planes: &mut Scratch) -> usize {
        if chunk.len() < ONE_SEGMENT {
            return if arrays.is_empty() { 0 } else { short_floor(chunk) };
        }
        let (is_mixed, others) = (is_mixed(chunk, arrays), chunk.len() - in_arrays(arrays));
        let mut plain_size = 0;
        arrays.retain(|Found { range, array }| {
            let (numbers, sampled) = (&chunk[range.clone()], array.size(range.len()));
            let floor = size_floor(numbers);
            // Where numbers mix with other data, the sample is often far out, and a small gain is not worth the time.
            let is_even = !is_mixed && 100 * floor > EVEN_PERCENT * array.plain_size(range.len());
            if chunk.len() < LEAST_TO_ESTIMATE || is_even && sampled + doubt(sampled, 0) < floor {
                plain_size += floor;
                return true;
            } else if !is_even && sampled > floor {
                return false;
            }
            let planes = planes.take(numbers.len());
            self.kernels.split(numbers, array.layout, planes);
            let estimate = |plane| self.coder.estimate(plane, Tradeoff::FAST.for_planes());
            let promised: usize = planes.chunks(numbers.len() / array.layout.width).map(estimate).sum();
            let plain = self.coder.estimate(numbers, Tradeoff::FAST);
            // Twice the doubt, so that the real size seldom leaves any. The other bytes may shrink to half.
            let pays = promised + 2 * doubt(promised, others / 2) < plain;
            plain_size += if pays { plain } else { 0 };
            pays
        });
        plain_size
    }

    /// Whether the sections of `chunk`, now coded, may be larger than a plain chunk. `plain_size` is from `weigh`.
    fn may_lose(
        &mut self,
        chunk: &[u8],
        arrays: &[Found],
        plain_size: usize,
        in_planes: usize,
        in_plain_sections: usize,
        tradeoff: Tradeoff,
    ) -> bool {
        if chunk.len() < ONE_SEGMENT {
            return in_planes + in_plain_sections >= plain_size;
        }
        if in_planes + doubt(in_planes, in_plain_sections) <= plain_size {
            return false;
        }
        if !is_mixed(chunk, arrays) {
            // The floor that most arrays were weighed against is well below the estimate.
            let size = in_planes + in_plain_sections;
            return chunk.len() < LEAST_TO_ESTIMATE
                || size + doubt(size, 0) > self.coder.estimate(chunk, tradeoff);
        }
        // Coding just the arrays the other way settles most cases, in a part of the time.
        self.trial.clear();
        arrays
            .iter()
            .for_each(|found| self.coder.encode(&chunk[found.range.clone()], tradeoff, &mut self.trial));
        in_planes + doubt(0, in_plain_sections) > self.trial.len()
    }
}
