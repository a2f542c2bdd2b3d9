//! Arrays and tables at levels 3 to 9, there and back.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| huff_fuzz::parts_round_trip::check(input));
