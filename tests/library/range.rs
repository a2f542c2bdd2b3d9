//! `decompress_range` gives what slicing the original gives, and reads little to do so.

use std::io::{Cursor, Read, Seek};
use std::ops::{Bound, Range, RangeBounds};

use fastrand::Rng;
use huff::Error;

use crate::builder::{EndMark, Frame};
use crate::data::{self, KIB, MIB};
use crate::doubles::{Counting, Pipe};
use crate::plain::{self, Form};
use crate::support::{assert_decodes, assert_same, gzip, level, pack, pack_in_chunks};

fn read(input: impl Read + Seek + Send, range: impl RangeBounds<u64>) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    let written = huff::decompress_range(input, &mut output, range, &level(0).threads(2))?;
    assert_eq!(written, output.len() as u64);
    Ok(output)
}

/// Tries the range on a file and on a pipe.
#[track_caller]
fn assert_slices(file: &[u8], original: &[u8], range: Range<usize>) {
    let expected = &original[range.start.min(original.len())..range.end.min(original.len())];
    let range = range.start as u64..range.end as u64;
    assert_same(&read(Cursor::new(file), range.clone()).unwrap(), expected, ("file", &range));
    assert_same(&read(Pipe::new(file, 50_000), range.clone()).unwrap(), expected, ("pipe", &range));
}

#[test]
fn every_range_of_small_joined_frames_is_its_slice() {
    let original = data::text(30, 1);
    for options in [level(0), gzip(0)] {
        let frames = [0..0, 0..11, 11..11, 11..12, 12..30, 30..30];
        let file = frames.map(|part| pack_in_chunks(&original[part], 4, &options)).concat();
        for start in 0..33 {
            for end in start..33 {
                assert_slices(&file, &original, start..end);
            }
        }
    }
}

#[test]
fn every_form_of_bound_is_understood() {
    let file = pack_in_chunks(b"0123456789", 3, &level(0));
    let input = || Cursor::new(&file);
    assert_eq!(read(input(), ..).unwrap(), b"0123456789");
    assert_eq!(read(input(), 7..).unwrap(), b"789");
    assert_eq!(read(input(), ..2).unwrap(), b"01");
    assert_eq!(read(input(), 2..=4).unwrap(), b"234");
    assert_eq!(read(input(), 8..=u64::MAX).unwrap(), b"89");
    assert_eq!(read(input(), (Bound::Excluded(2), Bound::Excluded(5))).unwrap(), b"34");
    assert_eq!(read(input(), (Bound::Included(5), Bound::Excluded(2))).unwrap(), b"");
    assert_eq!(read(input(), (Bound::Excluded(u64::MAX), Bound::Unbounded)).unwrap(), b"");
}

#[test]
fn ranges_around_whole_chunks_are_their_slices_at_higher_levels_and_in_gzip() {
    let original = data::bulk(4 * MIB + 5_000, 2);
    for options in [level(0), level(1), level(3), gzip(1)] {
        let file = pack(&original, &options);
        for range in [0..1, 2 * MIB - 1..2 * MIB + 1, MIB..4 * MIB, 4 * MIB..5 * MIB, 5 * MIB..6 * MIB] {
            assert_slices(&file, &original, range);
        }
    }
}

#[test]
fn chunks_between_the_entries_of_a_thinned_index_are_found() {
    let original = data::text(9_000 * 7, 3);
    let file = pack_in_chunks(&original, 7, &level(0));
    assert!(assert_decodes(&file, &original, "9,000 chunks").forms.contains(&Form::IndexStride(4)));
    let mut rng = Rng::with_seed(3);
    let starts = (0..30).map(|_| rng.usize(..original.len()));
    for start in starts.chain([0, 27, 28, 29, original.len() - 1, original.len()]) {
        assert_slices(&file, &original, start..start + 40);
    }
}

#[test]
fn a_small_range_reads_a_small_share_of_the_file() {
    let original = data::noise(10 * MIB, 4);
    let one_frame = pack_in_chunks(&original, 2 * KIB, &level(0));
    let joined =
        original.chunks(2 * MIB).flat_map(|part| pack_in_chunks(part, 16 * KIB, &level(0))).collect();
    for file in [one_frame, joined] {
        for start in [0, 1, 5 * MIB + 1, 6 * MIB - 100, 10 * MIB - 4 * KIB] {
            let mut input = Counting::new(&file);
            let part = read(&mut input, start as u64..(start + 4 * KIB) as u64).unwrap();
            assert_same(&part, &original[start..][..4 * KIB], start);
            assert!(input.bytes_read < file.len() / 25, "{} bytes for {start}", input.bytes_read);
        }
    }
}

#[test]
fn an_early_range_ignores_the_many_frames_after_it() {
    let file = pack(b"a line of a log\n", &level(0)).repeat(100_000);
    let mut input = Counting::new(&file);
    assert_eq!(read(&mut input, 1_602..1_606).unwrap(), b"line");
    assert!(input.bytes_read < file.len() / 50, "{} bytes", input.bytes_read);
}

#[test]
fn among_many_frames_a_range_is_found_from_whichever_end_is_sound() {
    let original = data::text(30_000, 13);
    let file = Vec::from_iter(original.chunks(30).flat_map(|part| pack_in_chunks(part, 10, &level(0))));
    for place in [20, file.len() - 2] {
        let mut damaged = file.clone();
        damaged[place - 8] ^= 1;
        for start in [45, 15_000, 29_900] {
            assert_eq!(
                read(Cursor::new(&damaged), start..start + 25).unwrap(),
                original[start as usize..][..25]
            );
        }
    }
    assert_slices(&file, &original, 29_990..40_000);
    assert_slices(&file, &original, 30_000..40_000);
}

#[test]
fn compressed_data_may_start_within_its_file() {
    let original = data::text(900, 5);
    let earlier = pack_in_chunks(&data::text(900, 6), 100, &level(0));
    let mut input = Cursor::new([earlier.clone(), pack_in_chunks(&original, 100, &level(0))].concat());
    input.set_position(earlier.len() as u64);
    assert_eq!(read(input, 450..650).unwrap(), original[450..650]);
}

#[test]
fn damage_matters_only_in_the_chunks_of_the_range() {
    let original = data::text(3_000, 7);
    let mut file = pack_in_chunks(&original, 1_000, &level(0));
    let middle = plain::decode(&file).unwrap().1.chunks.remove(1);
    file[middle.payload.end - 20] ^= 1;
    assert_slices(&file, &original, 0..1_000);
    assert_slices(&file, &original, 2_000..3_000);
    for range in [999..1_001, 1_500..1_501, 1_999..2_001] {
        assert!(matches!(read(Cursor::new(&file), range), Err(Error::Damaged { .. })));
    }
}

#[test]
fn without_a_usable_index_the_file_is_read_forward() {
    let original = data::text(3_000, 8);
    let file = pack_in_chunks(&original, 500, &level(0));
    let end_mark = plain::decode(&file).unwrap().1.end_marks.remove(0);
    for place in end_mark {
        let mut damaged = file.clone();
        damaged[place] ^= 0x10;
        assert_slices(&damaged, &original, 1_200..2_700);
        assert_slices(&file[..place], &original, 1_200..2_700);
        assert!(matches!(read(Cursor::new(&file[..place]), 1_200..), Err(Error::Truncated { .. })));
    }
    assert_slices(&[&file[..], b"trailer"].concat(), &original, 1_200..2_700);
}

#[test]
fn a_forged_index_never_gives_wrong_bytes() {
    let original = data::noise(60, 9);
    let forgeries: [fn(&mut EndMark); 7] = [
        |mark| mark.entries[1][0] *= 2,
        |mark| mark.entries[1][1] -= 5,
        |mark| mark.entries[2] = [1 << 62, 1],
        |mark| mark.entries = vec![[(1 << 63) - 1; 2]; 6],
        |mark| mark.entries = vec![[0; 2]; 6],
        |mark| mark.offset = 0,
        |mark| mark.offset = 1 << 40,
    ];
    for forge in forgeries {
        let file = original.chunks(10).fold(Frame::new(), Frame::stored).finish_altered(forge);
        for start in 0..55 {
            match read(Cursor::new(&file), start as u64..start as u64 + 5) {
                Ok(part) => assert_eq!(part, original[start..start + 5]),
                Err(error) => assert!(matches!(error, Error::Damaged { .. }), "{error:?}"),
            }
        }
    }
}

#[test]
fn a_file_cut_where_a_stored_file_ends_does_not_give_that_files_bytes() {
    let inner = pack_in_chunks(&data::noise(300, 10), 100, &level(0));
    let frame = Frame::new().stored(&data::noise(500, 11)).stored(&inner);
    assert_eq!(read(Cursor::new(&frame.bytes), 150..160).unwrap(), data::noise(500, 11)[150..160]);
}

#[test]
fn a_range_of_gzip_is_verified_by_its_members_checksum() {
    let mut file = pack(&data::noise(900_000, 12), &gzip(0));
    file[100] ^= 1;
    assert!(matches!(read(Cursor::new(&file), 0..200), Err(Error::Damaged { .. })));
}

#[test]
fn a_range_of_gzip_ends_with_its_member() {
    let file = [&pack(b"first", &gzip(0))[..], b"\x1f\x8b damaged"].concat();
    assert_eq!(read(Cursor::new(&file), 1..5).unwrap(), b"irst");
    assert!(matches!(read(Cursor::new(&file), 1..6), Err(Error::Damaged { .. })));
}

#[test]
fn forged_sizes_in_many_end_marks_do_not_overflow() {
    let file = Frame::new().stored(b"data").finish_altered(|mark| mark.position = (1 << 63) - 1).repeat(3);
    assert_eq!(read(Cursor::new(&file), 1..3).unwrap(), b"at");
}
