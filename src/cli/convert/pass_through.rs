//! `--pass-through`: copies what is neither huff nor gzip.

use std::io::{Read, Write};

use huff::Error;

use crate::cli::files::page::{PAGE, to_page};
use crate::cli::files::sniff::{self, Content};

/// Few system calls, and the bytes still in the cache when they are written.
const BUFFER: usize = 128 << 10;

/// The length of the longer magic number, huff's.
const MAGIC_BYTES: usize = 4;

/// Hands compressed data to `decode`, from its start, and copies any other. Returns the bytes written.
pub fn copy_or<W: Write>(
    mut input: impl Read + Send,
    mut output: W,
    decode: impl FnOnce(&mut (dyn Read + Send), W) -> Result<u64, Error>,
) -> Result<u64, Error> {
    let mut memory = vec![0; BUFFER + PAGE];
    let start = to_page(&memory);
    let buffer = &mut memory[start..][..BUFFER];

    // A live stream is not kept waiting for more bytes than it takes to tell.
    let mut len = 0;
    loop {
        let more = input.read(&mut buffer[len..]).map_err(Error::Read)?;
        len += more;
        match sniff::content_of(&buffer[..len.min(MAGIC_BYTES)]) {
            None => return Ok(0),
            Some(Content::Foreign(_)) => break,
            // A terminal gives more after an end of file, so there must be no read after one.
            Some(Content::Compressed) if more == 0 => return decode(&mut &buffer[..len], output),
            Some(Content::Compressed) if len >= MAGIC_BYTES => {
                return decode(&mut buffer[..len].chain(input), output);
            }
            Some(Content::Compressed) => {}
        }
    }
    let mut written = 0;
    while len > 0 {
        output.write_all(&buffer[..len]).map_err(Error::Write)?;
        written += len as u64;
        len = input.read(buffer).map_err(Error::Read)?;
    }
    Ok(written)
}
