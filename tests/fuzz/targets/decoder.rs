//! Plain and planes payloads, told apart by the first byte, against the plain decoder.

#![no_main]

use huff_fuzz::payload;
use huff_fuzz::plain::{PLAIN, PLANES};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((kind, rest)) = input.split_first() {
        payload::check(if kind % 2 == PLAIN % 2 { PLAIN } else { PLANES }, rest);
    }
});
