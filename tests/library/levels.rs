//! What a higher level buys.

use crate::arrays;
use crate::data::{self, KIB};
use crate::plain::{LZ, PLAIN, PLANES};
use crate::support::{level, pack, round_trip};

#[test]
fn text_shrinks_as_the_level_rises() {
    let input = data::text(600 * KIB, 1);
    let sizes: Vec<usize> = (0..=9).map(|number| pack(&input, &level(number)).len()).collect();
    // Neighbours may differ only in the size of their tables, which so small an input does not fill.
    assert!(sizes.windows(2).all(|pair| pair[1] <= pair[0] + pair[0] / 200), "{sizes:?}");
    assert!([0, 1, 3, 6, 9].windows(2).all(|pair| sizes[pair[1]] < sizes[pair[0]]), "{sizes:?}");
}

#[test]
fn no_level_loses_to_level_0() {
    let mut losses = Vec::new();
    for len in [40, 1_000, 48 * KIB] {
        let inputs = [
            ("text", data::text(len, 2)),
            ("noise", data::noise(len, 2)),
            ("one symbol", vec![1; len]),
            ("two symbols", data::alphabet(len, 2, 2)),
            ("four symbols", data::alphabet(len, 4, 2)),
            ("sixty symbols", data::alphabet(len, 60, 2)),
            ("bfloat16", arrays::bfloat16(len / 2, 2)),
            ("stereo", arrays::signal(len / 2, 2, 2, 10.0, 2)),
            ("timestamps", arrays::timestamps(len / 8, 2)),
            ("labels", arrays::identifiers(len / 8, 8, 10, 2)),
        ];
        for (name, input) in inputs {
            let sizes: Vec<usize> = (0..=9).map(|number| pack(&input, &level(number)).len()).collect();
            if sizes.iter().any(|&size| size > sizes[0]) {
                losses.push(format!("{len} bytes of {name}: {sizes:?}"));
            }
        }
    }
    assert!(losses.is_empty(), "{losses:#?}");
}

#[test]
fn each_chunk_takes_the_model_that_suits_it() {
    let inputs = [
        (data::bulk(60_000, 3), LZ),
        (arrays::bfloat16(30_000, 3), PLANES),
        (arrays::bfloat16(3_000, 3).repeat(10), LZ),
        (data::alphabet(60_000, 16, 3), PLAIN),
    ];
    for number in [1, 5, 9] {
        for (input, kind) in &inputs {
            assert_eq!(round_trip(input, &level(number)).chunks[0].kind, *kind, "level {number}");
        }
    }
}

#[test]
fn every_level_reduces_a_period_to_little_more_than_one_turn() {
    for period in [3, 100, 5_000] {
        let input = data::periodic(300 * KIB, period, 4);
        for number in 1..=9 {
            let size = pack(&input, &level(number)).len();
            assert!(size < period + 1_000, "level {number}, period {period}: {size}");
        }
    }
}
