//! The sum that leads from the Huffman total to the size of the file that `huff compress --exact` writes.

use anyhow::Context;
use huff::{ChunkKind, Options};

use crate::cli::report::numbers::{counted, grouped};

/// The field that names a code length, in docs/format.md.
const LENGTH_BITS: usize = 6;

/// The line that shows it, if the input is one chunk and so has one code.
pub fn sum(input: &[u8], huffman_bits: u128) -> anyhow::Result<Option<String>> {
    let mut file = Vec::new();
    let summary = huff::compress_stream(input, &mut file, &Options::new().exact(true).threads(1))?;
    let Some((kind, chunk)) = summary.kinds().next().filter(|_| summary.chunks() == 1) else {
        return Ok(None);
    };
    let size = counted(file.len(), "byte");
    if kind == ChunkKind::Stored {
        return Ok(Some(format!(
            "With --exact: {size}, uncoded, as the code's header would undo the saving."
        )));
    }
    let coded_bytes =
        coded_bytes(&file, chunk.compressed_bytes as usize).context("the exact file is cut short")?;
    let (header, padding) = (8 * (file.len() - coded_bytes), 8 * coded_bytes as u128 - huffman_bits);
    let (code, header, padding) = (counted(huffman_bits, "bit"), grouped(header), grouped(padding));
    Ok(Some(format!("With --exact: {code} + {header} header + {padding} padding = {size}.")))
}

/// The bytes that hold code words, in a file of one chunk of one Huffman segment.
///
/// Padding depends on the order of the input, not on its counts alone, so it is read off the file.
fn coded_bytes(file: &[u8], payload_size: usize) -> Option<usize> {
    // The end mark of one chunk is short, so its length is the last byte alone.
    let (&mark_size, rest) = file.split_last()?;
    let payload = &rest[rest.len().checked_sub(usize::from(mark_size) + payload_size)?..][..payload_size];
    let varint_size = payload.iter().position(|&byte| byte < 0x80)? + 1;
    let (&[first, last], bits) = payload[varint_size..].split_first_chunk()?;
    let bit = |at: usize| bits.get(at / 8).is_some_and(|byte| byte >> (at % 8) & 1 == 1);
    let (mut unplaced, mut at) = (usize::from(last.checked_sub(first)?) + 1, 0);
    while unplaced > 0 && at < 8 * bits.len() {
        at += LENGTH_BITS + 1;
        if bit(at - 1) {
            break;
        }
        let bitmap = at..at + unplaced;
        at = bitmap.end;
        unplaced -= bitmap.filter(|&at| bit(at)).count();
    }
    bits.len().checked_sub(at.div_ceil(8))
}
