//! What may follow a frame: more frames, or bytes that are reported after the data.

use huff::Error;

use crate::plain::{self, Refusal};
use crate::support::{
    assert_decodes, assert_every_way_fails, assert_every_way_gives, assert_same, every_way, gzip, level,
    pack, pack_in_chunks,
};
use crate::{arrays, data};

#[test]
fn joined_frames_decode_to_the_joined_originals() {
    let originals =
        [vec![], data::text(9_000, 1), vec![], vec![], arrays::float32(3_000, 1), vec![1], vec![]];
    let frames = originals.iter().zip(0..).map(|(data, number)| pack_in_chunks(data, 5_000, &level(number)));
    let file = frames.collect::<Vec<_>>().concat();
    assert_eq!(assert_decodes(&file, &originals.concat(), "joined").end_marks.len(), originals.len());
    assert_every_way_gives(&file, &originals.concat(), &level(0).threads(3));
}

#[test]
fn trailing_bytes_are_reported_after_all_the_data() {
    let input = data::text(9_000, 2);
    let frames = [pack(&input[..10], &level(0)), pack_in_chunks(&input[10..], 4_000, &level(1))].concat();
    for trailer in [&b"\n"[..], &[0; 512], b"\x8fHUG", b"\x8f\x8fHUF\x01", &pack(b"gzip", &gzip(0))] {
        let file = [&frames, trailer].concat();
        assert_eq!(plain::decode(&file).map(drop), Err(Refusal::Trailing));
        for outcome in every_way(&file, &level(0).threads(2)) {
            let (way, result) = (outcome.way, outcome.result);
            assert!(
                matches!(result, Err(Error::TrailingBytes { offset, .. }) if offset == frames.len() as u64),
                "{way}: {result:?}"
            );
            assert_same(&outcome.data, &input, way);
        }
    }
}

#[test]
fn damage_in_a_later_frame_is_located_from_the_start_of_the_file() {
    let frame = pack(&data::noise(100, 3), &level(0));
    let mut file = frame.repeat(3);
    file[2 * frame.len() + 50] ^= 1;
    let chunk_start = 2 * frame.len() as u64 + 5;
    assert_every_way_fails(
        &file,
        |error| matches!(error, Error::Damaged { offset, .. } if *offset == chunk_start),
    );
}
