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
