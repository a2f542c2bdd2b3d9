//! Forged and damaged files through decompressing, ranges, inspection and recovery.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| huff_fuzz::container::check(input));
