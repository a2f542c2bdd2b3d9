//! Reads compressed data of any format in order: huff and gzip by the library; zstd, xz and bzip2 by their crates.

mod bzip2;
mod copy;
mod fault;
mod joined;
mod lookahead;
mod original;
mod xz;
mod zstd;

use std::io::{self, Read, Seek, Write};

use huff::{Decompressor, Error, Finding, Summary};

use crate::cli::files::sniff::Content;
use copy::copy;
pub use fault::trailing_bytes;
use joined::Joined;
use lookahead::Lookahead;
pub use original::Original;

/// Writes the original of `input`, and returns its size. What is in no format that we read is refused, unless it
/// `passes_through`.
pub fn decode(
    decompressor: &mut Decompressor,
    input: impl Read + Send,
    output: impl Write + Send,
    passes_through: bool,
) -> Result<u64, Error> {
    let mut input = Lookahead::new(input);
    match input.content()? {
        Some(Content::Other(format)) => copy(Joined::new(format, input), output),
        None | Some(Content::Plain(_)) if passes_through => copy(input, output),
        _ => Ok(decompressor.decompress_stream(input, output)?.original_bytes),
    }
}

pub struct Description {
    /// The summary's own can only be huff or gzip.
    pub format: String,
    pub summary: Summary,
    pub findings: Vec<Finding>,
}

/// Only huff states its sizes in a way that can be relied on. The other formats are decoded.
pub fn describe(
    decompressor: &mut Decompressor,
    input: impl Read + Seek + Send,
    wants_findings: bool,
) -> Result<Description, Error> {
    let mut input = Lookahead::new(input);
    let Some(Content::Other(format)) = input.content()? else {
        let (summary, findings) = match wants_findings {
            true => decompressor.describe(input)?,
            false => (decompressor.inspect(input)?, Vec::new()),
        };
        return Ok(Description { format: summary.format.to_string(), summary, findings });
    };
    let mut joined = Joined::new(format, input);
    match copy(&mut joined, io::sink()) {
        Err(error) if trailing_bytes(&error).is_none() => Err(error),
        _ => Ok(Description { format: format.to_string(), summary: joined.summary, findings: Vec::new() }),
    }
}
