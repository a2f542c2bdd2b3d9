//! `recover` puts each chunk that verifies at its right offset, and says exactly what is lost.

use std::ops::Range;

use huff::{Error, Recovery};

use crate::builder::payload::repeated;
use crate::builder::{Frame, Header};
use crate::data::{self, MIB};
use crate::doubles::Pipe;
use crate::plain::{self, Chunk, STORED};
use crate::support::{assert_same, level, pack, pack_in_chunks};

const CHUNK: usize = 600;

/// A sound file, and where its pieces lie.
struct Sample {
    file: Vec<u8>,
    original: Vec<u8>,
    chunks: Vec<Chunk>,
    end_marks: Vec<Range<usize>>,
}

impl Sample {
    fn of(file: Vec<u8>) -> Self {
        let (original, met) = plain::decode(&file).unwrap();
        Self { file, original, chunks: met.chunks, end_marks: met.end_marks }
    }

    /// At level 0 and at a higher level: frames of these many chunks, joined.
    fn at_two_levels(frames: &[usize]) -> [Self; 2] {
        [0, 5].map(|number| {
            let frame = |(&chunks, seed): (&usize, u64)| {
                pack_in_chunks(&data::text(chunks * CHUNK, seed), CHUNK, &level(number))
            };
            Self::of(frames.iter().zip(1..).flat_map(frame).collect())
        })
    }

    fn flipped(&self, places: &[usize]) -> Vec<u8> {
        let mut file = self.file.clone();
        places.iter().for_each(|&place| file[place] = !file[place]);
        file
    }

    fn spliced(&self, removed: Range<usize>, inserted: &[u8]) -> Vec<u8> {
        [&self.file[..removed.start], inserted, &self.file[removed.end..]].concat()
    }

    fn middle_of(&self, chunk: usize) -> usize {
        self.chunks[chunk].payload.start.midpoint(self.chunks[chunk].payload.end)
    }

    /// Asserts that `damaged` gives the first `len` bytes of the original, with zeros for the chunks `lost`.
    #[track_caller]
    fn assert_gives(&self, damaged: &[u8], len: usize, lost: &[usize]) -> Recovery {
        let mut expected = self.original[..len].to_vec();
        let mut ranges: Vec<Range<u64>> = Vec::new();
        for data in lost.iter().map(|&chunk| self.chunks[chunk].data.clone()) {
            match ranges.last_mut() {
                Some(last) if last.end == data.start as u64 => last.end = data.end as u64,
                _ => ranges.push(data.start as u64..data.end as u64),
            }
            expected[data].fill(0);
        }
        let (output, report) = recover(damaged).unwrap();
        assert_eq!((&report.lost, report.written_bytes), (&ranges, len as u64), "{report:?}");
        assert_same(&output, &expected, &report);
        assert_eq!(report.damaged, damaged != self.file, "{report:?}");
        report
    }

    #[track_caller]
    fn assert_loses(&self, damaged: &[u8], lost: &[usize]) -> Recovery {
        self.assert_gives(damaged, self.original.len(), lost)
    }
}

fn recover(file: &[u8]) -> Result<(Vec<u8>, Recovery), Error> {
    let mut output = Vec::new();
    let report = huff::recover(Pipe::new(file, 1_000), &mut output, &level(0).max_decoded_size(64 << 20))?;
    Ok((output, report))
}

#[test]
fn a_sound_file_is_recovered_whole() {
    for frames in [&[0][..], &[1], &[3, 0, 1, 2]] {
        for sample in Sample::at_two_levels(frames) {
            assert!(!sample.assert_loses(&sample.file, &[]).end_lost);
        }
    }
}

#[test]
fn a_damaged_byte_anywhere_costs_at_most_its_chunk() {
    for sample in Sample::at_two_levels(&[3, 1, 2]) {
        for place in 0..sample.file.len() {
            let damaged = sample.flipped(&[place]);
            if huff::decompress(&damaged, &level(0)).is_ok() {
                continue;
            }
            let hit = sample
                .chunks
                .iter()
                .position(|chunk| (chunk.header.start..chunk.payload.end).contains(&place));
            let report = sample.assert_loses(&damaged, hit.as_slice());
            assert_eq!(report.end_lost, sample.end_marks.iter().any(|mark| mark.contains(&place)), "{place}");
        }
    }
}

#[test]
fn lost_neighbours_are_one_range_and_others_are_apart() {
    for sample in Sample::at_two_levels(&[7]) {
        let places =
            [sample.middle_of(0), sample.chunks[2].header.start, sample.middle_of(3), sample.middle_of(6)];
        assert_eq!(sample.assert_loses(&sample.flipped(&places), &[0, 2, 3, 6]).lost.len(), 3);
    }
}

#[test]
fn an_overwritten_stretch_costs_the_chunks_that_it_touches() {
    for sample in Sample::at_two_levels(&[6, 2]) {
        for (stretch, lost) in
            [(0..sample.middle_of(1), 0..2), (sample.middle_of(1)..sample.middle_of(4), 1..5)]
        {
            for filling in [vec![0; stretch.len()], vec![0xFF; stretch.len()], data::noise(stretch.len(), 1)]
            {
                sample
                    .assert_loses(&sample.spliced(stretch.clone(), &filling), &Vec::from_iter(lost.clone()));
            }
        }
    }
}

#[test]
fn chunks_of_full_size_are_recovered_too() {
    for (number, len) in [(0, 3 * MIB + 9), (1, 4 * MIB + 9)] {
        let sample = Sample::of(pack(&data::runs(len, 2_000, 2), &level(number)));
        sample.assert_loses(&sample.flipped(&[sample.chunks[1].payload.start]), &[1]);
        sample.assert_loses(&sample.flipped(&[0, sample.chunks[0].header.start + 2]), &[0]);
    }
}

#[test]
fn a_lost_index_loses_no_data() {
    for sample in Sample::at_two_levels(&[3, 2]) {
        for mark in &sample.end_marks {
            assert!(sample.assert_loses(&sample.spliced(mark.clone(), &[]), &[]).end_lost);
        }
    }
}

#[test]
fn a_cut_anywhere_keeps_the_whole_chunks_before_it() {
    for sample in Sample::at_two_levels(&[2, 2]) {
        for len in (5..sample.file.len()).filter(|&len| len != sample.end_marks[0].end) {
            let announced = sample.chunks.iter().rposition(|chunk| chunk.header.end <= len);
            let size = announced.map_or(0, |chunk| sample.chunks[chunk].data.end);
            let lost = announced.filter(|&chunk| sample.chunks[chunk].payload.end > len);
            assert!(sample.assert_gives(&sample.file[..len], size, lost.as_slice()).end_lost, "{len} bytes");
        }
    }
}

#[test]
fn a_lost_start_is_filled_with_zeros() {
    for sample in Sample::at_two_levels(&[4, 1]) {
        sample.assert_loses(&sample.file[3..], &[]);
        sample.assert_loses(&sample.file[sample.middle_of(1)..], &[0, 1]);
    }
}

#[test]
fn deleted_bytes_shift_no_later_chunk() {
    for sample in Sample::at_two_levels(&[4, 3]) {
        for chunk in 0..7 {
            let middle = sample.middle_of(chunk);
            for len in [1, 50] {
                sample.assert_loses(&sample.spliced(middle..middle + len, &[]), &[chunk]);
            }
            let whole = sample.chunks[chunk].header.start..sample.chunks[chunk].payload.end;
            sample.assert_loses(&sample.spliced(whole, &[]), &[chunk]);
        }
        sample.assert_loses(&sample.spliced(sample.middle_of(0)..sample.middle_of(2), &[]), &[0, 1, 2]);
    }
}

#[test]
fn inserted_bytes_shift_no_later_chunk() {
    for sample in Sample::at_two_levels(&[4, 3]) {
        for chunk in 0..7 {
            for len in [1, 50, 5_000] {
                let (middle, start) = (sample.middle_of(chunk), sample.chunks[chunk].header.start);
                sample.assert_loses(&sample.spliced(middle..middle, &data::noise(len, 3)), &[chunk]);
                sample.assert_loses(&sample.spliced(start..start, &data::noise(len, 3)), &[]);
            }
        }
    }
}

#[test]
fn a_chunk_that_was_copied_twice_shifts_no_later_chunk() {
    for sample in Sample::at_two_levels(&[4]) {
        for chunk in &sample.chunks[1..] {
            let (start, end) = (chunk.header.start, chunk.payload.end);
            sample.assert_loses(&sample.spliced(end..end, &sample.file[start..end]), &[]);
        }
    }
}

#[test]
fn stray_bytes_around_frames_lose_nothing() {
    for sample in Sample::at_two_levels(&[2, 2]) {
        for place in [0, sample.end_marks[0].end, sample.file.len()] {
            assert!(!sample.assert_loses(&sample.spliced(place..place, b"stray bytes"), &[]).end_lost);
        }
    }
}

#[test]
fn a_frame_after_one_that_lost_its_end_follows_what_is_known() {
    for sample in Sample::at_two_levels(&[3, 2]) {
        let damaged = sample.spliced(sample.middle_of(2)..sample.end_marks[0].end, &[]);
        assert!(sample.assert_loses(&damaged, &[2]).end_lost);
    }
}

#[test]
fn a_huff_file_stored_in_a_damaged_chunk_is_not_taken_for_data() {
    let inner = pack_in_chunks(&data::text(5_000, 4), 1_000, &level(0));
    let holder = [&[1; 40], &inner[..], &[2; 40]].concat();
    for holder_at in 0..3 {
        let add =
            |frame: Frame, chunk| frame.stored(if chunk == holder_at { &holder } else { b"a neighbour" });
        let sample = Sample::of((0..3).fold(Frame::new(), add).finish());
        let chunk = &sample.chunks[holder_at];
        for place in [chunk.header.start, chunk.payload.start, chunk.payload.end - 1] {
            sample.assert_loses(&sample.flipped(&[place]), &[holder_at]);
        }
    }
}

#[test]
fn a_huff_file_stored_in_a_chunk_that_lost_or_gained_bytes_is_not_taken_for_data() {
    let holder = [&[1; 40], &pack(&data::text(5_000, 4), &level(0))[..], &[2; 40]].concat();
    let sample = Sample::of(Frame::new().stored(b"first").stored(&holder).stored(b"third").finish());
    let start = sample.chunks[1].payload.start;
    sample.assert_loses(&sample.spliced(start..start + 3, &[]), &[1]);
    sample.assert_loses(&sample.spliced(start..start, &[0]), &[1]);
}

#[test]
fn a_stored_huff_file_is_not_taken_for_data_after_earlier_damage() {
    let holder = [&[1; 40], &pack(&data::text(5_000, 4), &level(0))[..], &[2; 40]].concat();
    let sample = Sample::of(Frame::new().stored(b"a").stored(b"b").stored(&holder).stored(b"c").finish());
    let mut damaged = sample.flipped(&[sample.chunks[2].payload.start]);
    damaged.insert(sample.chunks[1].header.start, 0);
    sample.assert_loses(&damaged, &[2]);
}

#[test]
fn a_later_frame_with_chunks_at_the_same_places_does_not_pass_for_the_rest_of_a_cut_one() {
    let frame = |chunks: &[&[u8; 3]]| chunks.iter().fold(Frame::new(), |frame, chunk| frame.stored(*chunk));
    let sample =
        Sample::of([frame(&[b"one", b"two"]).finish(), frame(&[b"ONE", b"TWO", b"SIX"]).finish()].concat());
    assert!(sample.assert_loses(&sample.spliced(sample.end_marks[0].clone(), &[]), &[]).end_lost);
}

#[test]
fn a_frame_that_repeats_the_one_before_is_no_duplicate_when_the_end_between_them_is_lost() {
    let sample = Sample::of(Frame::new().stored(b"one").stored(b"two").finish().repeat(2));
    assert!(sample.assert_loses(&sample.spliced(sample.end_marks[0].clone(), &[]), &[]).end_lost);
}

#[test]
fn a_later_frame_that_has_lost_its_start_is_not_taken_for_the_rest_of_a_cut_one() {
    let frame =
        |chunks: &[&[u8]]| chunks.iter().fold(Frame::new(), |frame, chunk| frame.stored(chunk)).finish();
    // Its first sound chunk lies further on in its frame than the cut one has come.
    let sample = Sample::of([frame(&[b"1"]), frame(&[b"lost", b"saved"])].concat());
    let mut damaged = sample.file.clone();
    damaged[sample.end_marks[0].start..sample.chunks[1].payload.end].fill(0);
    assert!(sample.assert_loses(&damaged, &[1]).end_lost);
    // Or less far, with its start cut out.
    let sample = Sample::of([frame(&[b"a longer chunk"]), frame(&[b"lost", b"saved"])].concat());
    let damaged = sample.spliced(sample.end_marks[0].start..sample.chunks[1].payload.end, &[]);
    assert!(sample.assert_loses(&damaged, &[1]).end_lost);
}

#[test]
fn a_chunk_from_the_same_place_in_another_file_shows_as_damage() {
    let file = |second: &[u8]| Frame::new().stored(b"one").stored(second).finish();
    let (sample, other) = (Sample::of(file(b"two")), file(b"TWO"));
    let whole = sample.chunks[1].header.start..sample.chunks[1].payload.end;
    let (output, report) = recover(&sample.spliced(whole.clone(), &other[whole])).unwrap();
    assert!(output == b"oneTWO" && report.damaged && report.lost.is_empty(), "{report:?}");
}

#[test]
fn a_record_that_claims_a_place_already_passed_is_skipped() {
    let stranger = pack(b"stranger", &level(0));
    for before in [&[][..], &stranger] {
        let frame = Frame::new()
            .stored(b"first")
            .stored(&[b"lost", before].concat())
            .stored(b"again")
            .stored(b"last");
        let sample = Sample::of(frame.clone().finish());
        let forged = Header { position: 1, checksum: plain::hash(b"again", 1), ..frame.headers[2] };
        let mut damaged = sample.spliced(sample.chunks[2].header.clone(), &forged.bytes());
        damaged[sample.chunks[1].header.start] = 0;
        sample.assert_loses(&damaged, &[1, 2]);
    }
}

#[test]
fn damaged_bytes_vouch_for_more_zeros_than_a_cut_does() {
    let position = (1 << 30) + 99;
    let mut file = Frame::new().stored(&[1; 2_000]).finish_altered(|mark| mark.position = position);
    file[5] = 0;
    let report = huff::recover(&file[..], std::io::sink(), &level(0)).unwrap();
    assert_eq!((report.written_bytes, report.end_lost), (position, false));
}

#[test]
fn the_cap_holds_for_chunks_that_are_decoded_and_dropped() {
    let run = vec![7; 16 * MIB];
    let misplaced = Frame::new()
        .altered_chunk(plain::PLAIN, &repeated(7, run.len()), &run, |header| header.position = 1)
        .bytes;
    let file = [&misplaced[..5], &misplaced[5..].repeat(100)].concat();
    assert!(matches!(recover(&file), Err(Error::TooLarge { .. })));
}

#[test]
fn a_flood_of_false_indexes_costs_no_chunk() {
    let sample = Sample::of(Frame::new().stored(b"first").stored(b"second").finish());
    let (start, flood) =
        (sample.chunks[1].header.start, b"\xff\x01\x01\x01\x01\x01\x01\x80\x20".repeat(20_000));
    sample.assert_loses(&sample.spliced(start..start, &flood), &[]);
}

#[test]
fn a_forged_position_does_not_ask_for_endless_zeros() {
    for position in [1 << 31, 1 << 40, (1 << 63) - 1] {
        let forged_chunk =
            Frame::new().stored(b"first").altered_chunk(STORED, b"other", b"other", |header| {
                (header.position, header.checksum) = (position, plain::hash(b"other", position));
            });
        let forged_end = Frame::new().stored(b"first").finish_altered(|mark| mark.position = position);
        for file in [forged_chunk.bytes, forged_end] {
            let (output, report) = recover(&file).unwrap();
            assert!(output.starts_with(b"first") && output.len() <= 10, "{report:?}");
            assert!(report.damaged && report.end_lost, "{report:?}");
        }
    }
}

#[test]
fn a_chunk_with_a_forged_position_does_not_displace_the_sound_ones() {
    let sound = Frame::new().stored(b"first").stored(b"other").stored(b"third").stored(b"last.");
    let sample = Sample::of(sound.clone().finish());
    for position in [0, 3, 7, 100] {
        let forged = Header { position, ..sound.headers[1] };
        sample.assert_loses(&sample.spliced(sample.chunks[1].header.clone(), &forged.bytes()), &[1]);
    }
}

#[test]
fn what_holds_no_frame_is_an_error() {
    assert!(matches!(recover(b""), Err(Error::Empty)));
    assert!(matches!(recover(&data::noise(100_000, 5)), Err(Error::Foreign { .. })));
    assert!(matches!(recover(b"\x8fHUF\x02 of another format"), Err(Error::NewerVersion { version: 2, .. })));
}
