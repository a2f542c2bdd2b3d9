//! Sizes and offsets past 4 GiB, without ever holding that much.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use huff::Options;

use crate::builder::{EndMark, Frame, Header};
use crate::data::MIB;
use crate::plain::{END_WITH_INDEX, STORED, hash};
use crate::support::{gzip, level};

const FOUR_GIB: u64 = 1 << 32;
const LEN: u64 = FOUR_GIB + 3 * MIB as u64 + 5;

/// Stretches of one byte each, so that it compresses to little. The 251 values of the stretches do not repeat
/// after 2^32 bytes, so a position that wrapped gives other bytes. As a writer, it compares.
struct Pattern(Range<u64>);

impl Pattern {
    const STRETCH: u64 = 4 << 20;

    /// Takes up to `most` bytes that are all the same.
    fn next_run(&mut self, most: usize) -> (u8, usize) {
        let Range { start, end } = self.0;
        let len = (Self::STRETCH - start % Self::STRETCH).min(end - start).min(most as u64);
        self.0.start += len;
        ((start / Self::STRETCH % 251) as u8, len as usize)
    }
}

impl Read for Pattern {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (byte, len) = self.next_run(buffer.len());
        buffer[..len].fill(byte);
        Ok(len)
    }
}

impl Write for Pattern {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (byte, len) = self.next_run(bytes.len().min(4096));
        assert!(bytes[..len] == [byte; 4096][..len], "wrong bytes before {}", self.0.start);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn compress_pattern(options: &Options) -> Vec<u8> {
    let mut file = Vec::new();
    assert_eq!(huff::compress_stream(Pattern(0..LEN), &mut file, options).unwrap().original_bytes, LEN);
    file
}

fn assert_range_is_pattern(file: &[u8], range: Range<u64>) {
    let mut expected = Pattern(range.start..range.end.min(LEN));
    huff::decompress_range(Cursor::new(file), &mut expected, range, &Options::new()).unwrap();
    assert!(expected.0.is_empty(), "{:?} never came", expected.0);
}

#[test]
#[ignore = "slow: 4 GiB in each direction"]
fn a_stream_past_4_gib_survives_and_its_ranges_are_found() {
    let file = compress_pattern(&Options::new());
    let mut expected = Pattern(0..LEN);
    assert_eq!(
        huff::decompress_stream(&file[..], &mut expected, &Options::new()).unwrap().original_bytes,
        LEN
    );
    assert!(expected.0.is_empty());
    assert_eq!(huff::inspect(Cursor::new(&file)).unwrap().original_bytes, LEN);
    assert_range_is_pattern(&file, FOUR_GIB - 10..FOUR_GIB + 10);
    assert_range_is_pattern(&file, LEN - 7..u64::MAX);
}

#[test]
#[ignore = "slow: 4 GiB in each direction"]
fn gzip_past_4_gib_survives_though_its_size_field_wraps() {
    let file = compress_pattern(&gzip(1).threads(0));
    assert_eq!(file[file.len() - 4..], (LEN as u32).to_le_bytes());
    assert_range_is_pattern(&file, FOUR_GIB - 10..u64::MAX);
}

/// A file of zeros, but for a few pieces at their offsets.
struct Sparse {
    pieces: Vec<(u64, Vec<u8>)>,
    len: u64,
    at: u64,
}

impl Sparse {
    fn append(&mut self, piece: Vec<u8>, zeros: u64) {
        let start = self.len;
        self.len += piece.len() as u64 + zeros;
        self.pieces.push((start, piece));
    }
}

impl Read for Sparse {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let next = self.pieces.partition_point(|(start, _)| *start <= self.at);
        let (start, piece) = &self.pieces[next - 1];
        let zeros = self.pieces.get(next).map_or(self.len, |(start, _)| *start).saturating_sub(self.at);
        let len = match piece.get((self.at - start) as usize..) {
            Some(mut rest @ [_, ..]) => rest.read(buffer)?,
            _ => io::repeat(0).take(zeros).read(buffer)?,
        };
        self.at += len as u64;
        Ok(len)
    }
}

impl Seek for Sparse {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.at = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(step) => self.len.checked_add_signed(step).unwrap(),
            SeekFrom::Current(step) => self.at.checked_add_signed(step).unwrap(),
        };
        Ok(self.at)
    }
}

#[test]
fn a_chunk_past_4_gib_of_compressed_data_is_found() {
    const SIZE: u64 = 1 << 24;
    let mut file = Sparse { pieces: Vec::new(), len: 0, at: 0 };
    file.append(Frame::new().bytes, 0);
    let (mut entries, mut before, mut digest) = (Vec::new(), [0, 0], 0);
    for position in (0..=FOUR_GIB).step_by(SIZE as usize) {
        // Only the last chunk is decoded, so only it needs a true checksum.
        let (data, size): (&[u8], _) = if position < FOUR_GIB { (b"", SIZE) } else { (b"the end", 7) };
        let (offset, checksum) = (file.len, hash(data, position));
        let header = Header { kind: STORED, offset, position, size, payload_size: size, checksum };
        file.append([&header.bytes(), data].concat(), size - data.len() as u64);
        entries.push([offset - before[0], position - before[1]]);
        (before, digest) = ([offset, position], hash(&checksum.to_le_bytes(), u64::from(digest)));
    }
    let (offset, position, entry_count) = (file.len, FOUR_GIB + 7, entries.len() as u64);
    file.append(EndMark { kind: END_WITH_INDEX, offset, position, digest, entry_count, entries }.bytes(), 0);

    let summary = huff::inspect(&mut file).unwrap();
    assert_eq!((summary.original_bytes, summary.compressed_bytes), (position, file.len));
    file.rewind().unwrap();
    let mut output = Vec::new();
    huff::decompress_range(file, &mut output, FOUR_GIB + 4.., &level(0)).unwrap();
    assert_eq!(output, b"end");
}
