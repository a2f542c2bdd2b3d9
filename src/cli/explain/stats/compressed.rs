//! What `huff compress` makes of the input, and why that is not the figure of a single code.

use std::io::{self, Read, Write};

use huff::{ChunkKind, Options, Summary, Tally};
use serde::Serialize;

use super::sample::{Sample, Sampler};
use crate::cli::explain::input::{Alphabet, Census};
use crate::cli::explain::output::percent;
use crate::cli::report::numbers::{counted, grouped};

/// The level that is tried on the sample: a fair sign of them all, and over in milliseconds.
const TRIED_LEVEL: u8 = 3;
/// A level is slower, so it is only suggested if it leaves at most this much of what level 0 leaves.
const WORTHWHILE_PERCENT: usize = 85;

pub struct Compressed {
    pub summary: Summary,
    sample: Sample,
}

/// The part of the input that is coded as numbers.
#[derive(Serialize)]
pub struct Planes {
    original_bytes: u64,
    compressed_bytes: u64,
}

impl Compressed {
    /// Runs the real compressor, and throws its output away.
    pub fn measure(input: &mut (dyn Read + Send)) -> anyhow::Result<Self> {
        let mut sampler = Sampler::new(input);
        let summary =
            huff::compress_stream(&mut sampler, io::sink(), &Options::new()).map_err(
                |error| match error {
                    huff::Error::Read(system) => anyhow::Error::new(system),
                    other => other.into(),
                },
            )?;
        Ok(Self { summary, sample: sampler.into_sample() })
    }

    fn tally(&self, wanted: ChunkKind) -> Option<Tally> {
        self.summary.kinds().find(|&(kind, _)| kind == wanted).map(|(_, tally)| tally)
    }

    pub fn planes(&self) -> Option<Planes> {
        let Tally { original_bytes, compressed_bytes, .. } = self.tally(ChunkKind::Planes)?;
        Some(Planes { original_bytes, compressed_bytes })
    }

    pub fn write(&self, out: &mut dyn Write, census: &Census, huffman_bits: u128) -> io::Result<()> {
        let Summary { original_bytes, compressed_bytes, .. } = self.summary;
        let size = counted(compressed_bytes, "byte");
        if original_bytes == 0 {
            return writeln!(out, "huff compress writes {size}: its header and end mark.");
        }
        let share = percent(compressed_bytes as f64, original_bytes as f64);
        writeln!(out, "huff compress writes {size}, {share} of the original {}.", grouped(original_bytes))?;

        let single_code = huffman_bits.div_ceil(8);
        let reason = self.reason(census, u128::from(compressed_bytes) < single_code);
        writeln!(out, "One Huffman code takes {}; huff {reason}.", counted(single_code, "byte"))?;

        if let Some(Planes { original_bytes, compressed_bytes }) = self.planes() {
            let saving = percent(original_bytes as f64 - compressed_bytes as f64, original_bytes as f64);
            let (from, to) = (counted(original_bytes, "byte"), grouped(compressed_bytes));
            writeln!(out, "Planes shrink {from} of numbers to {to}, saving {saving}.")?;
        }
        Ok(())
    }

    /// The main reason why the compressor beats a single code, or does not.
    fn reason(&self, census: &Census, beats_single_code: bool) -> &'static str {
        let original_bytes = self.summary.original_bytes;
        let has_long_characters =
            census.alphabet == Some(Alphabet::Chars) && census.weights.total() != u128::from(original_bytes);
        let is_all_stored =
            self.tally(ChunkKind::Stored).is_some_and(|stored| stored.original_bytes == original_bytes);
        let is_mostly_planes = self.planes().is_some_and(|planes| planes.original_bytes > original_bytes / 2);
        match beats_single_code {
            true if is_mostly_planes => "gives each byte position of a number its own code",
            true if census.weights.len() == 1 && !has_long_characters => {
                "writes a run of one byte as its length"
            }
            true => "changes its code where the statistics change",
            false if is_all_stored => "adds headers and stores the bytes uncoded",
            false if has_long_characters => "codes bytes, not characters, and adds headers",
            false => "adds headers, and trades a few bits for speed",
        }
    }

    /// A line that points to the levels, if the sample shows that they would save much more.
    pub fn advice_on_levels(&self) -> anyhow::Result<Option<String>> {
        let size_at = |level| -> anyhow::Result<usize> {
            let options = Options::new().level(level).threads(1);
            self.sample.pieces().map(|piece| Ok(huff::compress(piece, &options)?.len())).sum()
        };
        let (plain, matched) = (size_at(0)?, size_at(TRIED_LEVEL)?);
        let sampled: usize = self.sample.pieces().map(<[u8]>::len).sum();
        Ok((matched < plain && 100 * matched <= WORTHWHILE_PERCENT * plain).then(|| {
            let [plain, matched] = [plain, matched].map(|size| percent(size as f64, sampled as f64));
            format!(
                "Try a level: on a sample, huff compress -{TRIED_LEVEL} leaves {matched} instead of {plain}."
            )
        }))
    }
}
