//! Bytes to characters, piece by piece: UTF-8 with or without a byte-order mark, and UTF-16 with one.

use std::io::{self, Read};

/// How many bytes are held back to tell the encoding by. A few dozen show the zeros of unmarked UTF-16.
const HEAD: usize = 64;

/// Where and why bytes are no text that can be read.
#[derive(Debug, PartialEq, Eq)]
pub struct NotText {
    offset: u64,
    cause: &'static str,
}

impl NotText {
    pub fn with_remedy(self, remedy: &str) -> anyhow::Error {
        anyhow::anyhow!("{} at byte offset {}; {remedy}", self.cause, self.offset)
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

#[derive(Default)]
pub struct TextDecoder {
    encoding: Option<Encoding>,
    /// The head while the encoding is unknown; after that, the start of a character that a piece cut in two.
    pending: Vec<u8>,
    /// Where `pending` starts in the input.
    offset: u64,
}

/// The characters of a whole input.
pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let (mut decoder, mut text) = (TextDecoder::default(), String::new());
    decoder.feed(bytes, |character| text.push(character))?;
    decoder.finish(|character| text.push(character))?;
    Ok(text)
}

impl TextDecoder {
    pub fn feed(&mut self, piece: &[u8], emit: impl FnMut(char)) -> Result<(), NotText> {
        self.pending.extend_from_slice(piece);
        if self.encoding.is_none() && self.pending.len() < HEAD { Ok(()) } else { self.drain(emit) }
    }

    pub fn finish(mut self, emit: impl FnMut(char)) -> Result<(), NotText> {
        self.drain(emit)?;
        if self.pending.is_empty() {
            Ok(())
        } else {
            Err(self.fault(0, "the text ends inside the character"))
        }
    }

    /// Emits the whole characters in `pending`.
    fn drain(&mut self, emit: impl FnMut(char)) -> Result<(), NotText> {
        let encoding = match self.encoding {
            Some(known) => known,
            None => self.detect()?,
        };
        let used = match encoding {
            Encoding::Utf8 => self.emit_utf8(emit)?,
            Encoding::Utf16(unit) => self.emit_utf16(unit, emit)?,
        };
        self.skip(used);
        Ok(())
    }

    fn detect(&mut self) -> Result<Encoding, NotText> {
        let (encoding, mark) = match &self.pending[..self.pending.len().min(HEAD)] {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(self.fault(0, "cannot read UTF-32, whose byte-order mark is"));
            }
            [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
            [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
            [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
            head if looks_like_utf16(head) => {
                return Err(self.fault(0, "this looks like UTF-16, but has no byte-order mark"));
            }
            _ => (Encoding::Utf8, 0),
        };
        self.encoding = Some(encoding);
        self.skip(mark);
        Ok(encoding)
    }

    fn emit_utf8(&self, mut emit: impl FnMut(char)) -> Result<usize, NotText> {
        let text = match str::from_utf8(&self.pending) {
            Ok(text) => text,
            Err(error) if error.error_len().is_some() => {
                return Err(self.fault(error.valid_up_to(), "not UTF-8"));
            }
            Err(_) => self.pending.utf8_chunks().next().map_or("", |chunk| chunk.valid()),
        };
        text.chars().for_each(&mut emit);
        Ok(text.len())
    }

    fn emit_utf16(&self, unit: fn([u8; 2]) -> u16, mut emit: impl FnMut(char)) -> Result<usize, NotText> {
        let (units, _) = self.pending.as_chunks();
        let mut used = 0;
        for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
            match decoded {
                Ok(character) => {
                    emit(character);
                    used += 2 * character.len_utf16();
                }
                // The first half of a pair, whose second half may be in the next piece.
                Err(half) if half.unpaired_surrogate() < 0xDC00 && used / 2 + 1 == units.len() => break,
                Err(_) => return Err(self.fault(used, "not UTF-16: half of a surrogate pair")),
            }
        }
        Ok(used)
    }

    fn skip(&mut self, bytes: usize) {
        self.pending.drain(..bytes);
        self.offset += bytes as u64;
    }

    fn fault(&self, within_pending: usize, cause: &'static str) -> NotText {
        NotText { offset: self.offset + within_pending as u64, cause }
    }
}

/// A reader that tells whether what passed through it is a text in which characters are not bytes.
pub struct Probe<R> {
    input: R,
    /// Up to `PROBED` bytes, from the first piece that is not ASCII.
    kept: Vec<u8>,
}

/// No other data is valid text for this long, and checking all of a large file would slow the counting.
const PROBED: usize = 1 << 20;

impl<R> Probe<R> {
    pub fn new(input: R) -> Self {
        Self { input, kept: Vec::new() }
    }

    pub fn saw_long_characters(&self) -> bool {
        let mut decoder = TextDecoder::default();
        !self.kept.is_empty()
            && decoder.feed(&self.kept, drop).is_ok()
            && (self.kept.len() == PROBED || decoder.finish(drop).is_ok())
    }
}

impl<R: Read> Read for Probe<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        if !self.kept.is_empty() || !buffer[..length].is_ascii() {
            self.kept.extend_from_slice(&buffer[..length.min(PROBED - self.kept.len())]);
        }
        Ok(length)
    }
}

/// Latin text in UTF-16 is also valid UTF-8, with a NUL beside each letter. Counting those would be a silent
/// misreading, so a head in which three pairs of bytes in four have one zero on the same side is refused.
fn looks_like_utf16(head: &[u8]) -> bool {
    let (pairs, _) = head.as_chunks::<2>();
    let zero_only_at =
        |side: usize| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    pairs.len() >= 2 && 4 * zero_only_at(0).max(zero_only_at(1)) >= 3 * pairs.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode_in_pieces(bytes: &[u8], size: usize) -> Result<String, NotText> {
        let (mut decoder, mut text) = (TextDecoder::default(), String::new());
        bytes.chunks(size).try_for_each(|piece| decoder.feed(piece, |character| text.push(character)))?;
        decoder.finish(|character| text.push(character)).map(|()| text)
    }

    #[test]
    fn characters_survive_any_cut_between_pieces() {
        let text = "aé語😀".repeat(20);
        let marked = format!("\u{feff}{text}");
        let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [text.as_bytes(), marked.as_bytes(), &utf16(u16::to_le_bytes), &utf16(u16::to_be_bytes)]
        {
            for size in 1..=HEAD + 5 {
                assert_eq!(decode_in_pieces(bytes, size).as_ref(), Ok(&text));
            }
        }
    }

    #[test]
    fn a_fault_has_the_same_offset_in_any_pieces() {
        let utf8 = ["é".repeat(50).as_bytes(), b"\xE2\x82 and on"].concat();
        let utf16 = [&b"\xFF\xFE"[..], &b"a\0".repeat(49), b"\x3D\xD8a\0"].concat();
        for size in 1..=110 {
            for bytes in [&utf8[..], &utf8[..102], &utf16, &utf16[..102], &utf16[..101]] {
                assert_eq!(decode_in_pieces(bytes, size).unwrap_err().offset, 100);
            }
        }
    }
}
