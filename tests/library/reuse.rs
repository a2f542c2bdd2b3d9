//! A `Compressor` or `Decompressor` does what a fresh one would, whatever it did before.

use std::io::{self, Cursor};

use huff::{Compressor, Decompressor, Options};

use crate::arrays;
use crate::data::{self, KIB, MIB};
use crate::doubles::Failing;
use crate::support::{assert_same, gzip, level, pack};

fn fresh(input: &[u8], options: &Options) -> Vec<u8> {
    Compressor::new(options).unwrap().compress(input).unwrap()
}

/// Of one kind, so that what an earlier one left in the tables would match; and both growing and shrinking.
fn inputs() -> Vec<Vec<u8>> {
    let text = data::text(40_000, 1);
    let mut inputs = Vec::from_iter([5_000, 40_000, 50, 0, 9_000, 9_000].map(|len| text[..len].to_vec()));
    inputs.extend([arrays::bfloat16(9_000, 1), data::noise(3_000, 1), text[77..9_000].to_vec()]);
    inputs
}

#[test]
fn a_reused_compressor_gives_the_bytes_of_a_fresh_one_at_every_level() {
    let inputs = inputs();
    for options in (0..=9).flat_map(|number| [level(number), gzip(number)]) {
        let mut compressor = Compressor::new(&options).unwrap();
        for input in &inputs {
            let (expected, case, mut streamed) =
                (fresh(input, &options), (&options, input.len()), Vec::new());
            compressor.compress_stream(&input[..], &mut streamed).unwrap();
            assert_same(&streamed, &expected, case);
            assert_same(&compressor.compress(input).unwrap(), &expected, case);
            // The thread keeps its memory too, from one level and format to the next.
            assert_same(&pack(input, &options), &expected, case);
        }
    }
}

#[test]
fn a_compressor_goes_from_short_streams_to_long_ones_and_on_after_errors() {
    let input = data::bulk(4 * MIB + 5, 2);
    for options in [level(0).threads(3), gzip(1).threads(2)] {
        for lens in [[9, 256 * KIB, input.len()], [256 * KIB - 1, input.len(), 256 * KIB + 1]] {
            let mut compressor = Compressor::new(&options).unwrap();
            for input in lens.map(|len| &input[..len]) {
                let mut file = Vec::new();
                compressor.compress_stream(input, &mut file).unwrap();
                assert_same(&file, &fresh(input, &options), (&options, input.len()));
                compressor.compress_stream(input, Failing::after(9, io::sink())).unwrap_err();
                compressor.compress_stream(Failing::after(input.len() - 1, input), io::sink()).unwrap_err();
            }
        }
    }
}

#[test]
fn a_decompressor_goes_from_format_to_format_and_on_after_errors() {
    let mut decompressor = Decompressor::new(&level(0).threads(2));
    for input in inputs().into_iter().chain([data::bulk(2 * MIB + 5, 3)]) {
        for options in [gzip(1), level(0), level(1), gzip(0)] {
            let (file, case) = (pack(&input, &options), (&options, input.len()));
            let cut = &file[..file.len() * 2 / 3];
            decompressor.decompress(cut).unwrap_err();
            assert_same(&decompressor.decompress(&file).unwrap(), &input, case);

            decompressor.decompress_stream(cut, io::sink()).unwrap_err();
            let mut output = Vec::new();
            let summary = decompressor.decompress_stream(&file[..], &mut output).unwrap();
            assert_same(&output, &input, case);
            assert_eq!(summary, huff::inspect(Cursor::new(&file)).unwrap());
        }
    }
}
