//! Compresses and decompresses arrays and tables, at the levels that model them. The input is a byte each for
//! the level and the width, and then a recipe.

use huff::{Options, Width};

use crate::data;
use crate::recipes::{array, table};
use crate::script::Script;
use crate::support::{assert_decodes, assert_same, level, pack, unpack};

/// Up to this size the plain decoder reads the result too.
const SMALL: usize = 1 << 14;

/// A recipe takes no further step once it has made this much.
const ENOUGH: usize = 1 << 16;

pub fn check(input: &[u8]) {
    let (original, options) = case(input);
    let file = pack(&original, &options);
    if original.len() <= SMALL {
        assert_decodes(&file, &original, &options);
    } else {
        assert_same(&unpack(&file), &original, &options);
    }
}

/// What `input` says to compress, and how.
pub fn case(input: &[u8]) -> (Vec<u8>, Options) {
    let mut script = Script(input);
    let options = level(3 + script.byte() % 7);
    let forced = [Width::One, Width::Two, Width::Three, Width::Four, Width::Eight];
    let width = forced.get(script.number(1) % 16).copied().unwrap_or(Width::Auto);

    let mut bytes = Vec::new();
    while !script.is_over() && bytes.len() < ENOUGH {
        let step = script.byte();
        // Most are just long enough to be detected, as long ones are slow.
        let scale = [3, 4, 4, 5, 5, 5, 6, 9][usize::from(step / 8 % 8)];
        let len = (script.number(1) + 1) << scale;
        match step % 8 {
            0 | 1 => bytes.extend(array::make(&mut script, len)),
            2..5 => bytes.extend(table::make(&mut script, len)),
            5 => bytes.extend(data::text(len / 8, step.into())),
            6 => bytes.extend_from_within(bytes.len().saturating_sub(len)..),
            _ => {
                let start = bytes.len().saturating_sub(script.number(2));
                let end = bytes.len().min(start + script.number(1));
                bytes.splice(start..end, script.piece().iter().copied());
            }
        }
    }
    (bytes, options.width(width))
}
