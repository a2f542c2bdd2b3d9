//! What the general models would make of a part, from a sample of it.

use super::general::GeneralChooser;
use crate::model::levels::{Level, Search};
use crate::model::parts::Part;
use crate::options::Options;
use crate::spread::run_starts;
use crate::summary::ChunkKind;

/// The sample is this many pieces, which together are this share of the part, or of the least length.
const PIECES: usize = 8;
const SHARE: usize = 24;
const LEAST_PIECE: usize = 1 << 10;

/// Numbers keep their places within a word from piece to piece.
const WORD: usize = 8;

/// Without matches a sample tells the size well, so a part needs only this much less, in percent.
const SAFE_PERCENT_WITHOUT_MATCHES: usize = 93;

/// The share of a part on which a slow parser is set beside its stand-in. It gains a little more on the whole.
const REFINING_SHARE: usize = 10;
const SAFE_PERCENT_WHEN_REFINED: usize = 90;

/// A precedent leaves at most this much of its rival, and another part is like it if the smaller of their rates is
/// more than this much of the larger. So that part has a lead too.
const CLEAR_LEAD_PERCENT: usize = 75;
const ALIKE_PERCENT: usize = 80;

/// How far apart repeats may be in a part of `len` bytes, and still show in its forecast.
pub(super) fn reach(len: usize, search: Search) -> usize {
    if search.stand_in.is_some() { len } else { piece_len(len) / 2 }
}

/// The length of each piece of the sample of `len` bytes.
fn piece_len(len: usize) -> usize {
    (len / SHARE / PIECES).max(LEAST_PIECE).next_multiple_of(2 * WORD)
}

#[derive(Clone, Copy)]
pub struct Forecast {
    pub size: usize,
    /// What the sample would give if all of it counted. `size` may be far less by chance.
    pub at_most: usize,
    /// In place of the level's.
    safe_percent: Option<usize>,
}

impl Forecast {
    /// A size that is smaller even if the sample was misleading.
    pub fn safe_size(self, search: Search) -> usize {
        self.size * self.safe_percent.unwrap_or(search.safe_percent) / 100
    }

    /// Whether only the real size of the general models can tell if `part`, of a chunk of `chunk_len` bytes, beats them.
    pub fn leaves_doubt(self, part: &Part, chunk_len: usize, search: Search) -> bool {
        let (size, len) = (part.body.len(), part.range.len());
        // Records that share their chunk must be sure of their lead, or the others' would hide their loss.
        let must_lead = part.kind == ChunkKind::Records && len < chunk_len / 4 * 3;
        // An array that shrinks this much may well be periodic, and a sample does not see a long period.
        let may_be_periodic = part.kind == ChunkKind::Numbers
            && search.shrinking_to_doubt.is_some_and(|factor| size * factor < len);
        may_be_periodic || size >= if must_lead { self.safe_size(search) } else { self.size }
    }
}

/// A part of text with a clear lead. Its forecast holds for the parts that follow it and shrink about as much.
#[derive(Clone, Copy)]
pub struct Precedent {
    /// Where the next part starts.
    pub end: usize,
    kind: ChunkKind,
    len: usize,
    size: usize,
    rival: Forecast,
}

impl Precedent {
    pub fn of(part: &Part, rival: Forecast, search: Search) -> Option<Self> {
        let (kind, len, size) = (part.kind, part.range.len(), part.body.len());
        (kind != ChunkKind::Numbers && 100 * size < CLEAR_LEAD_PERCENT * rival.safe_size(search))
            .then_some(Self { end: part.range.end, kind, len, size, rival })
    }

    pub fn forecast_for(self, part: &Part) -> Option<Forecast> {
        let scaled = |size: usize| (size as u64 * part.range.len() as u64 / self.len as u64) as usize;
        let (expected, size) = (scaled(self.size), part.body.len());
        let is_alike =
            part.kind == self.kind && 100 * expected.min(size) > ALIKE_PERCENT * expected.max(size);
        // What shrinks more as a part may do so with matches too.
        let rival = is_alike.then(|| {
            (scaled(self.rival.size) as u64 * size.min(expected) as u64 / expected as u64) as usize
        })?;
        Some(Forecast { size: rival, at_most: rival, ..self.rival })
    }
}

#[derive(Default)]
pub struct Forecaster {
    sample: Vec<u8>,
    packed: Vec<u8>,
}

impl Forecaster {
    pub fn measure(&mut self, bytes: &[u8], options: &Options, general: &mut GeneralChooser) -> Forecast {
        self.packed.clear();
        let has_matches = general.encode(bytes, options, &mut self.packed) == ChunkKind::Lz;
        let size = self.packed.len().min(bytes.len());
        Forecast { size, at_most: size, safe_percent: (!has_matches).then_some(SAFE_PERCENT_WITHOUT_MATCHES) }
    }

    /// A surer forecast than a stand-in's, by how much the real parser gains on it in a piece of `bytes`.
    pub fn refine(
        &mut self,
        rough: Forecast,
        bytes: &[u8],
        options: &Options,
        general: &mut GeneralChooser,
    ) -> Forecast {
        let Some(level) = Level::get(options.level).search.and_then(|search| search.stand_in) else {
            return rough;
        };
        let piece = &bytes[bytes.len() / 2..][..bytes.len() / REFINING_SHARE];
        let [by_stand_in, real] = [&options.clone().level(level), options]
            .map(|options| self.measure(piece, options, general).size as u64);
        let size = (rough.size as u64 * real.min(by_stand_in) / by_stand_in.max(1)) as usize;
        Forecast { size, at_most: size, safe_percent: Some(SAFE_PERCENT_WHEN_REFINED) }
    }

    /// Headers and first occurrences weigh far more in a sample than in the whole. So the first halves of the
    /// pieces are written alone as well, and only what the second halves add to that is counted.
    pub fn forecast(&mut self, bytes: &[u8], options: &Options, general: &mut GeneralChooser) -> Forecast {
        if let Some(level) = Level::get(options.level).search.and_then(|search| search.stand_in) {
            return self.measure(bytes, &options.clone().level(level), general);
        }
        let piece = piece_len(bytes.len());
        if bytes.len() < 2 * PIECES * piece {
            return self.measure(bytes, options, general);
        }
        let mut sample = std::mem::take(&mut self.sample);
        let [halves, whole] = [piece / 2, piece].map(|len| {
            sample.clear();
            for start in run_starts(bytes.len(), PIECES, piece) {
                sample.extend_from_slice(&bytes[start / WORD * WORD..][..len]);
            }
            self.measure(&sample, options, general)
        });
        self.sample = sample;
        let added = whole.size.saturating_sub(halves.size).min(whole.size / 2);
        let scaled = |size: usize| (size as u64 * bytes.len() as u64 / (PIECES * piece) as u64) as usize;
        Forecast { size: scaled(2 * added), at_most: scaled(whole.size), ..whole }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The forecast in percent of the real size, at level 3.
    fn percent(bytes: &[u8]) -> usize {
        let (mut forecaster, general, options) =
            (Forecaster::default(), &mut GeneralChooser::default(), Options::new().level(3));
        100 * forecaster.forecast(bytes, &options, general).size
            / forecaster.measure(bytes, &options, general).size
    }

    fn lines(len: usize) -> Vec<u8> {
        let mut rng = fastrand::Rng::with_seed(1);
        (0..)
            .flat_map(|_| {
                format!("a long and ever equal start of a line, and then {}\n", rng.u32(..)).into_bytes()
            })
            .take(len)
            .collect()
    }

    #[test]
    fn first_occurrences_and_headers_do_not_swell_a_forecast() {
        for len in [128 << 10, 1 << 20] {
            assert!((92..=108).contains(&percent(&lines(len))), "{len}: {}", percent(&lines(len)));
        }
    }

    #[test]
    fn a_forecast_sees_all_of_an_uneven_text() {
        let mut noise = vec![0; 1 << 19];
        fastrand::Rng::with_seed(2).fill(&mut noise);
        assert!((85..=115).contains(&percent(&[lines(1 << 19), noise].concat())));
    }

    #[test]
    fn a_clear_lead_holds_for_the_next_part_if_that_shrinks_as_much() {
        let part = |len: usize, size: usize| Part { kind: ChunkKind::Table, range: 0..len, body: 0..size };
        let (rival, search) =
            (Forecast { size: 2000, at_most: 2000, safe_percent: None }, Level::get(3).search.unwrap());
        assert!(Precedent::of(&part(10_000, 1500), rival, search).is_none());
        let precedent = Precedent::of(&part(10_000, 1000), rival, search).unwrap();
        let forecasts = [1500, 1800, 2000, 2400, 2600]
            .map(|size| precedent.forecast_for(&part(20_000, size)).map(|it| it.size));
        assert_eq!(forecasts, [None, Some(3600), Some(4000), Some(4000), None]);
    }

    #[test]
    fn a_short_text_is_measured() {
        assert_eq!(percent(&lines(2 * PIECES * LEAST_PIECE - 1)), 100);
    }
}
