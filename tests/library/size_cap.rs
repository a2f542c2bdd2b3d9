//! `Options::max_decoded_size` holds through every way of decompressing.

use std::io::Cursor;

use huff::Error;

use crate::builder::Frame;
use crate::builder::payload::repeated;
use crate::data;
use crate::plain::PLAIN;
use crate::support::{assert_every_way_gives, every_way, gzip, level, pack, pack_in_chunks};

#[track_caller]
fn assert_capped(file: &[u8], cap: u64) {
    for outcome in every_way(file, &level(0).threads(2).max_decoded_size(cap)) {
        let (way, result) = (outcome.way, outcome.result);
        assert!(matches!(result, Err(Error::TooLarge { limit, .. }) if limit == cap), "{way}: {result:?}");
        assert!(outcome.data.len() as u64 <= cap, "{way} handed on {} bytes", outcome.data.len());
    }
}

#[test]
fn the_cap_is_exact_and_counts_across_chunks_and_frames() {
    let half = data::text(5_000, 1);
    for options in [level(0), level(3), gzip(3)] {
        let file = pack_in_chunks(&half, 2_000, &options).repeat(2);
        assert_every_way_gives(&file, &half.repeat(2), &level(0).max_decoded_size(10_000));
        for cap in [0, 1, 2_000, 5_000, 9_999] {
            assert_capped(&file, cap);
        }
        assert_every_way_gives(&pack(b"", &options), b"", &level(0).max_decoded_size(0));
    }
}

#[test]
fn a_small_file_that_stands_for_gigabytes_is_stopped() {
    let zeros = vec![0; 1 << 24];
    let frame = Frame::new().chunk(PLAIN, &repeated(0, zeros.len()), &zeros).finish();
    assert_capped(&frame.repeat(1000), 1 << 20);
    assert_capped(&pack(&zeros[..1 << 20], &gzip(1)).repeat(4000), 1 << 20);
}

#[test]
fn huge_claimed_sizes_reserve_no_huge_memory() {
    let claim = |frame: Frame, _| frame.altered_chunk(PLAIN, &[], &[], |header| header.size = 1 << 24);
    let file = (0..10_000).fold(Frame::new(), claim).finish();
    for outcome in every_way(&file, &level(0)) {
        assert!(matches!(outcome.result, Err(Error::Damaged { offset: 5, .. })), "{:?}", outcome.result);
        assert!(outcome.data.capacity() <= 64 << 20, "{}: {}", outcome.way, outcome.data.capacity());
    }
}

#[test]
fn the_cap_counts_only_what_is_appended() {
    for options in [level(0), gzip(0)] {
        let mut output = vec![0; 100];
        huff::decompress_into(&pack(b"abc", &options), &mut output, &options.max_decoded_size(3)).unwrap();
        assert_eq!(&output[100..], b"abc");
    }
}

#[test]
fn the_cap_counts_only_what_a_range_hands_on() {
    for options in [level(0), gzip(0)] {
        let file = pack(&data::text(5_000, 2), &options);
        let read = |cap| {
            huff::decompress_range(
                Cursor::new(&file),
                Vec::new(),
                4_000..4_100,
                &level(0).max_decoded_size(cap),
            )
        };
        assert_eq!(read(100).unwrap(), 100);
        assert!(matches!(read(99), Err(Error::TooLarge { limit: 99, .. })));
    }
}

#[test]
fn the_cap_holds_for_recovered_data_and_its_zeros() {
    let sound = pack_in_chunks(&data::text(5_000, 3), 2_000, &level(0));
    let mut damaged = sound.clone();
    damaged[100] ^= 1;
    for file in [sound, damaged] {
        assert!(huff::recover(&file[..], Vec::new(), &level(0).max_decoded_size(5_000)).is_ok());
        for cap in [1_999, 4_999] {
            let mut output = Vec::new();
            let result = huff::recover(&file[..], &mut output, &level(0).max_decoded_size(cap));
            assert!(
                matches!(result, Err(Error::TooLarge { .. })) && output.len() as u64 <= cap,
                "{result:?}"
            );
        }
    }
}

#[test]
fn the_cap_holds_for_inspecting_and_recovering_gzip() {
    let file = pack(&[0; 5_000], &gzip(1));
    let capped = |cap| huff::Decompressor::new(&level(0).max_decoded_size(cap));
    assert_eq!(capped(5_000).inspect(Cursor::new(&file)).unwrap().original_bytes, 5_000);
    assert!(matches!(capped(4_999).inspect(Cursor::new(&file)), Err(Error::TooLarge { limit: 4_999, .. })));
    assert!(matches!(capped(4_999).recover(&file[..], Vec::new()), Err(Error::TooLarge { .. })));
}
