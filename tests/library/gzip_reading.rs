//! gzip as other programs write it.

use std::io::{Cursor, Read, Write};
use std::sync::Mutex;

use flate2::{Compression, Decompress, FlushDecompress, GzBuilder};
use huff::Error;

use crate::data;
use crate::doubles::Buffered;
use crate::support::{assert_every_way_fails, assert_every_way_gives, assert_same, every_way, level};

fn member_with(header: GzBuilder, data: &[u8], level: u32) -> Vec<u8> {
    let mut encoder = header.write(Vec::new(), Compression::new(level));
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

fn member(data: &[u8]) -> Vec<u8> {
    member_with(GzBuilder::new(), data, 6)
}

fn full_header() -> GzBuilder {
    GzBuilder::new().extra(*b"BC\x02\0\x1b\0").filename(*b"caf\xe9.txt").comment("a comment").mtime(1 << 30)
}

#[test]
fn several_members_decode_to_the_joined_originals() {
    let originals = [data::text(300_000, 1), data::noise(70_000, 1), vec![b'x']];
    for number in [0, 1, 9] {
        let file = originals.each_ref().map(|data| member_with(GzBuilder::new(), data, number)).concat();
        assert_every_way_gives(&file, &originals.concat(), &level(0));
    }
}

#[test]
fn an_empty_member_is_not_the_end() {
    assert_every_way_gives(&member(b""), b"", &level(0));
    let file = [&b""[..], b"one", b"", b"", b"two", b""].map(member).concat();
    assert_every_way_gives(&file, b"onetwo", &level(0));
}

#[test]
fn extra_fields_names_comments_and_header_checksums_are_passed_over() {
    let mut checked = member(b"three");
    checked[3] |= 2;
    let header_crc = crc32fast::hash(&checked[..10]).to_le_bytes();
    checked.splice(10..10, header_crc[..2].to_vec());
    let largest_extra = GzBuilder::new().extra(data::noise(65_535, 2));
    let file =
        [member_with(full_header(), b"one", 6), member_with(largest_extra, b"two", 6), checked].concat();
    assert_every_way_gives(&file, b"onetwothree", &level(0));
}

#[test]
fn zero_padding_is_no_error() {
    for zeros in [1, 2, 511, 300_000] {
        let padded = [member(b"data"), vec![0; zeros]].concat();
        assert_every_way_gives(&padded, b"data", &level(0));
        assert_eq!(huff::inspect(Cursor::new(&padded)).unwrap().compressed_bytes, padded.len() as u64);
        assert_every_way_gives(&[member(b"da"), vec![0; zeros], member(b"ta")].concat(), b"data", &level(0));
    }
}

#[test]
fn other_trailing_bytes_are_reported_after_all_the_data() {
    let original = data::text(9_000, 3);
    let whole = member(&original);
    for trailer in [&b"\n"[..], b"\x1fx", b"\0\0\0x", b"\x8fHUF\x01"] {
        for outcome in every_way(&[&whole, trailer].concat(), &level(0)) {
            let (way, result) = (outcome.way, outcome.result);
            assert!(
                matches!(result, Err(Error::TrailingBytes { offset, .. }) if offset == whole.len() as u64),
                "{way}: {result:?}"
            );
            assert_same(&outcome.data, &original, way);
        }
    }
}

#[test]
fn a_cut_anywhere_is_reported_as_a_cut() {
    let members = [
        member_with(full_header(), &data::text(400, 4), 6),
        member(b""),
        member_with(full_header(), b"end", 0),
    ];
    let (file, whole) = (members.concat(), [members[0].len(), members[..2].concat().len()]);
    for len in (1..file.len()).filter(|len| !whole.contains(len)) {
        assert_every_way_fails(
            &file[..len],
            |error| matches!(error, Error::Truncated { offset, .. } if *offset == len as u64),
        );
    }
}

#[test]
fn a_wrong_method_flag_block_type_checksum_or_size_is_damage() {
    let sound = member(&data::text(400, 5));
    let end = sound.len();
    for (place, byte) in [(2, 7), (3, 0x80), (10, 7), (end - 8, !sound[end - 8]), (end - 1, 1)] {
        let mut damaged = sound.clone();
        damaged[place] = byte;
        for file in [[&sound[..], &damaged].concat(), damaged] {
            assert_every_way_fails(&file, |error| matches!(error, Error::Damaged { .. }));
        }
    }
}

#[test]
fn a_wrong_header_checksum_is_damage() {
    let mut file = member(b"data");
    file[3] |= 2;
    let wrong = (crc32fast::hash(&file[..10]) ^ 0x100).to_le_bytes();
    file.splice(10..10, wrong[..2].to_vec());
    assert_every_way_fails(&file, |error| matches!(error, Error::Damaged { .. }));
}

#[test]
fn a_name_or_comment_may_be_of_any_length() {
    for len in [65_535, 65_536, 1_000_000] {
        let header = GzBuilder::new().filename(vec![b'n'; len]).comment(vec![b'c'; len]);
        assert_every_way_gives(&member_with(header, b"data", 6).repeat(2), b"datadata", &level(0));
    }
}

#[test]
fn all_that_precedes_a_cut_or_damage_is_handed_on_and_flushed() {
    let original = data::text(700_000, 6);
    let sound = member(&original);
    let mut files =
        Vec::from_iter([1, 8, 9, 5_000, sound.len() / 2].map(|cut| sound[..sound.len() - cut].to_vec()));
    for place in [2_000, sound.len() / 2, sound.len() - 6] {
        files.push([&sound[..place], &[0xff; 6], &sound[place + 6..]].concat());
    }
    // An empty stored block whose two lengths disagree, in the middle of a buffer's worth of output.
    let mut encoder = GzBuilder::new().write(Vec::new(), Compression::default());
    encoder.write_all(&original[..1_000]).and_then(|()| encoder.flush()).unwrap();
    files.push([&encoder.get_ref()[..], &[0; 99]].concat());
    for file in files {
        let mut readable = Vec::with_capacity(2 * original.len());
        let _ends_badly =
            Decompress::new(false).decompress_vec(&file[10..], &mut readable, FlushDecompress::None);
        assert!(readable.starts_with(&original[..1_000]));
        // Only `decompress_into` takes back what it has decoded.
        for outcome in every_way(&file, &level(0)).into_iter().skip(1) {
            assert!(outcome.result.is_err(), "{}", outcome.way);
            assert_same(&outcome.data, &readable, outcome.way);
        }
        let flushed = Mutex::default();
        huff::decompress_stream(&file[..], Buffered::new(&flushed), &level(0)).unwrap_err();
        assert_same(&flushed.lock().unwrap(), &readable, "flushed");
    }
}

#[test]
fn a_single_member_with_nothing_but_a_name_is_not_read_past() {
    for len in 1..20 {
        let file =
            [&member_with(GzBuilder::new().filename(vec![b'n'; len]), b"", 6)[..], b"the rest"].concat();
        let mut decoder = huff::Decoder::new(&file[..], &level(0)).single_frame();
        assert_eq!((decoder.read(&mut [0]).unwrap(), decoder.into_inner()), (0, &b"the rest"[..]));
    }
}
