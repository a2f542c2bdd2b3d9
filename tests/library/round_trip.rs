//! What the encoder writes, both decoders read back.

use std::collections::BTreeSet;

use crate::data::{self, KIB, MIB};
use crate::plain::{Form, LZ, PLAIN, STORED};
use crate::support::{level, pack, round_trip};

#[test]
fn nothing_is_a_frame_without_chunks() {
    for number in 0..=9 {
        let met = round_trip(&[], &level(number));
        assert_eq!((met.chunks.len(), met.end_marks.len()), (0, 1));
    }
}

#[test]
fn every_small_size_survives_every_level() {
    let inputs = [data::text(140, 1), data::alphabet(140, 3, 1), vec![7; 140]];
    for number in 0..=9 {
        for len in (1..=70).chain(126..=130) {
            for input in &inputs {
                round_trip(&input[..len], &level(number));
            }
        }
    }
}

#[test]
fn one_symbol_is_a_repeated_segment() {
    for byte in [0, b'a', 255] {
        let input = vec![byte; 100_000];
        assert!(round_trip(&input, &level(0)).forms.contains(&Form::RepeatedSegment));
        assert!((0..=9).all(|number| pack(&input, &level(number)).len() < 64));
    }
}

#[test]
fn two_symbols_take_one_bit_each() {
    let input: Vec<u8> = data::alphabet(80_000, 2, 2).iter().map(|bit| bit * 255).collect();
    assert!(round_trip(&input, &level(0)).forms.contains(&Form::CodeLength(1)));
    assert!((10_000..10_100).contains(&pack(&input, &level(0)).len()));
}

#[test]
fn a_lone_other_symbol_survives_anywhere() {
    for place in [0, 1, 63, 64, 32 * KIB - 1, 32 * KIB, 70_000 - 1] {
        let mut input = vec![b'a'; 70_000];
        input[place] = b'b';
        round_trip(&input, &level(0));
        round_trip(&input, &level(1));
    }
}

#[test]
fn equally_common_symbols_of_any_number_survive() {
    for symbols in 1..=256 {
        let mut input: Vec<u8> = (0..symbols * 12).map(|index| (index % symbols) as u8).collect();
        fastrand::Rng::with_seed(3).shuffle(&mut input);
        let met = round_trip(&input, &level(0));
        match symbols {
            4 | 16 | 64 | 128 => assert!(met.forms.contains(&Form::FlatCode), "{symbols} symbols"),
            256 => assert_eq!(met.chunks[0].kind, STORED),
            _ => {}
        }
    }
}

#[test]
fn fibonacci_counts_survive_with_long_codes() {
    // Rare values share one flat leaf, so it takes many of them to make its words long.
    let input = [data::fibonacci(26, 4), (0..=255).collect()].concat();
    let met = round_trip(&input, &level(0));
    assert!(met.forms.iter().any(|form| matches!(form, Form::CodeLength(12..))), "{:?}", met.forms);
    for number in 1..=9 {
        round_trip(&data::fibonacci(20, 4), &level(number));
    }
}

#[test]
fn noise_is_stored_at_every_level() {
    let input = data::noise(100_000, 5);
    for number in 0..=9 {
        assert_eq!(round_trip(&input, &level(number)).chunks[0].kind, STORED, "level {number}");
    }
}

#[test]
fn sizes_around_every_block_boundary_survive() {
    let input = data::text(256 * KIB + 1, 6);
    for boundary in [16 * KIB, 32 * KIB, 64 * KIB, 256 * KIB] {
        for len in boundary - 1..=boundary + 1 {
            assert_eq!(round_trip(&input[..len], &level(0)).chunks[0].kind, PLAIN);
            for number in [1, 3, 5] {
                assert_eq!(round_trip(&input[..len], &level(number)).chunks[0].kind, LZ);
            }
        }
    }
}

#[test]
fn sizes_around_the_chunk_of_level_0_survive() {
    let input = data::alphabet(MIB + 1, 3, 7);
    for (len, chunks) in [(MIB - 1, 1), (MIB, 1), (MIB + 1, 2)] {
        assert_eq!(round_trip(&input[..len], &level(0)).chunks.len(), chunks);
    }
}

#[test]
fn sizes_around_the_chunks_of_higher_levels_survive() {
    let input = data::bulk(16 * MIB + 1, 8);
    for number in [1, 3] {
        let chunk = round_trip(&input[..9 * MIB], &level(number)).chunks[0].data.len();
        assert!(chunk < 9 * MIB, "level {number} made one chunk");
        for (len, chunks) in [(chunk - 1, 1), (chunk, 1), (chunk + 1, 2)] {
            assert_eq!(round_trip(&input[..len], &level(number)).chunks.len(), chunks);
        }
    }
}

#[test]
#[ignore = "slow: the top levels on whole chunks"]
fn every_level_survives_more_than_the_largest_chunk() {
    let input = data::bulk(16 * MIB + 1, 8);
    for number in 4..=9 {
        assert!(round_trip(&input, &level(number)).chunks.len() >= 2);
    }
}

#[test]
fn long_runs_short_periods_and_tiny_alphabets_survive_every_level() {
    let mut inputs = vec![data::runs(200_000, 70_000, 9), data::runs(30_000, 40, 9)];
    inputs.extend([2, 4].map(|symbols| data::alphabet(20_000, symbols, 9)));
    inputs.extend([2, 3, 5, 7, 8, 15, 16, 17, 31, 33, 63, 65].map(|period| data::periodic(9_000, period, 9)));
    for number in 0..=9 {
        for input in &inputs {
            round_trip(input, &level(number));
        }
    }
}

#[test]
fn changing_statistics_get_every_kind_of_segment() {
    let input = [data::text(128 * KIB, 10), data::noise(256 * KIB, 10), vec![0; 256 * KIB]].concat();
    let met = round_trip(&input, &level(0));
    let kinds = BTreeSet::from([Form::StoredSegment, Form::RepeatedSegment, Form::HuffmanSegment]);
    assert!(met.forms.is_superset(&kinds), "{:?}", met.forms);
}

#[test]
fn patchwork_survives_every_level_and_uses_every_form_of_token() {
    let mut forms = BTreeSet::new();
    for number in 0..=9 {
        for (len, longest_patch) in [(3_000, 50), (40_000, 600), (120_000, 20_000)] {
            let input = data::patchwork(len, longest_patch, number.into());
            forms.extend(round_trip(&input, &level(number)).forms);
        }
    }
    let mut tokens = BTreeSet::from([0, 1, 2].map(Form::RecentDistance));
    tokens.extend([Form::NewDistance, Form::OverlappingCopy, Form::LastLiterals]);
    tokens.extend([Form::LongRun, Form::LongLength, Form::ThreeByteNumber]);
    assert!(forms.is_superset(&tokens), "never met {:?}", Vec::from_iter(tokens.difference(&forms)));
}

#[test]
fn more_literals_than_one_lz_block_holds_survive() {
    let repeats = data::bulk(200 * KIB, 11);
    let input = [&repeats[..], &data::noise(MIB + 100 * KIB, 11), &repeats].concat();
    for number in [1, 3, 6, 8] {
        assert!(round_trip(&input, &level(number)).forms.contains(&Form::LaterLzBlock), "level {number}");
    }
}
