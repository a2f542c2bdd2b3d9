//! `inspect`, and the summaries that the stream functions return.

use std::io::{self, Cursor};

use huff::{ChunkKind, Error, Format};

use crate::arrays;
use crate::data::{self, KIB, MIB};
use crate::doubles::{Counting, Pipe};
use crate::plain::{self, LZ, PLAIN, PLANES, STORED};
use crate::support::{gzip, level, pack, pack_in_chunks};

#[test]
fn the_tallies_are_those_that_the_plain_decoder_finds() {
    let file = [
        pack_in_chunks(&data::text(9_000, 1), 4_000, &level(0)),
        pack(&data::noise(500, 1), &level(0)),
        pack(b"", &level(0)),
        pack(&arrays::bfloat16(20_000, 1), &level(0)),
        pack_in_chunks(&data::text(1_000, 1).repeat(8), 4_000, &level(2)),
    ]
    .concat();
    let (original, met) = plain::decode(&file).unwrap();
    let summary = huff::inspect(Cursor::new(&file)).unwrap();
    assert_eq!((summary.format, summary.frames, summary.chunks()), (Format::Huff, 5, 7));
    assert_eq!(
        (summary.original_bytes, summary.compressed_bytes),
        (original.len() as u64, file.len() as u64)
    );
    assert!(!summary.trailing_bytes);

    let kinds = [
        (ChunkKind::Stored, STORED),
        (ChunkKind::Plain, PLAIN),
        (ChunkKind::Planes, PLANES),
        (ChunkKind::Lz, LZ),
    ];
    let expected = kinds.map(|(name, kind)| {
        let chunks = || met.chunks.iter().filter(|chunk| chunk.kind == kind);
        let sizes =
            [chunks().map(|chunk| chunk.data.len()).sum(), chunks().map(|chunk| chunk.payload.len()).sum()];
        (name, chunks().count() as u64, sizes.map(|size: usize| size as u64))
    });
    let tallies = summary
        .kinds()
        .map(|(kind, tally)| (kind, tally.chunks, [tally.original_bytes, tally.compressed_bytes]));
    assert_eq!(Vec::from_iter(tallies), expected);
}

#[test]
fn every_function_gives_the_same_summary() {
    for options in [level(0), level(1), gzip(1)] {
        for input in [Vec::new(), data::bulk(2 * MIB + 1, 2)] {
            let mut file = Vec::new();
            let summary = huff::compress_stream(&input[..], &mut file, &options).unwrap();
            assert_eq!(summary.original_bytes, input.len() as u64);
            assert_eq!(huff::decompress_stream(&file[..], io::sink(), &options).unwrap(), summary);
            assert_eq!(huff::inspect(Cursor::new(&file)).unwrap(), summary);
            assert_eq!(huff::inspect(Pipe::new(&file[..], 999)).unwrap(), summary);
        }
    }
}

#[test]
fn gzip_has_members_and_no_chunks() {
    let file = [pack(b"one", &gzip(0)), pack(b"", &gzip(0)), pack(b"three", &gzip(9))].concat();
    let summary = huff::inspect(Cursor::new(&file)).unwrap();
    assert_eq!((summary.format, summary.frames, summary.original_bytes), (Format::Gzip, 3, 8));
    assert_eq!(
        (summary.compressed_bytes, summary.chunks(), summary.kinds().count()),
        (file.len() as u64, 0, 0)
    );
}

#[test]
fn payloads_are_neither_read_nor_verified() {
    let mut file = pack(&data::noise(8 * MIB, 3), &level(0));
    file[MIB / 2] ^= 1;
    let mut input = Counting::new(&file);
    assert_eq!(huff::inspect(&mut input).unwrap().original_bytes, 8 * MIB as u64);
    assert!(input.bytes_read <= 9 * 64 * KIB, "{} bytes", input.bytes_read);
}

#[test]
fn trailing_bytes_are_noted_and_not_counted() {
    for options in [level(0), gzip(0)] {
        let file = pack(b"data", &options);
        let summary = huff::inspect(Cursor::new([&file[..], b"trailer"].concat())).unwrap();
        assert!(summary.trailing_bytes);
        assert_eq!(
            (summary.original_bytes, summary.compressed_bytes, summary.frames),
            (4, file.len() as u64, 1)
        );
    }
}

#[test]
fn a_cut_is_noticed_even_in_a_payload_that_is_skipped() {
    let (small, large) = (data::text(300, 4), data::noise(MIB, 4));
    for (file, step) in [(pack_in_chunks(&small, 100, &level(0)), 1), (pack(&large, &level(0)), 99_991)] {
        for len in (1..file.len()).step_by(step) {
            let cut = &file[..len];
            for result in [huff::inspect(Cursor::new(cut)), huff::inspect(Pipe::new(cut, 5_000))] {
                assert!(
                    matches!(result, Err(Error::Truncated { offset, .. }) if offset == len as u64),
                    "{result:?}"
                );
            }
        }
    }
}
