//! The worked example of `docs/format.md`.

use crate::builder::Frame;
use crate::plain::{Form, PLAIN};
use crate::support::assert_decodes;

const ORIGINAL: &[u8] = b"ABRACADABRAABRACADABRA";

/// The bytes of the `hex` block. On each line, two spaces part them from their explanation.
fn example() -> Vec<u8> {
    let lines = include_str!("../../docs/format.md").lines();
    let block = lines.skip_while(|&line| line != "```hex").skip(1).take_while(|&line| line != "```");
    let pairs = block.flat_map(|line| line.split("  ").next().unwrap().split(' '));
    pairs.map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect()
}

#[test]
fn the_documented_example_decodes_in_both_decoders() {
    let met = assert_decodes(&example(), ORIGINAL, "the example");
    assert_eq!(Vec::from_iter(met.forms), [Form::HuffmanSegment, Form::CodeLength(1), Form::CodeLength(3)]);
}

#[test]
fn the_builder_frames_a_payload_as_the_example_does() {
    let example = example();
    let payload = assert_decodes(&example, ORIGINAL, "the example").chunks[0].payload.clone();
    assert_eq!(Frame::new().chunk(PLAIN, &example[payload], ORIGINAL).finish(), example);
}
