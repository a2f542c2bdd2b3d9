//! Every level, width and format, there and back.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| huff_fuzz::round_trip::check(input));
