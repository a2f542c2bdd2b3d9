//! `Options::exact`: the textbook's code, in the file.

use huff::code::{Method, Tree, Weights};
use huff::{Error, Options, Width};

use crate::arrays;
use crate::data::{self, KIB, MIB};
use crate::plain::{PLAIN, STORED};
use crate::support::{gzip, level, pack, round_trip};

fn exact() -> Options {
    level(0).exact(true)
}

#[test]
fn each_chunk_is_its_huffman_total_and_a_little_header_and_padding() {
    // The default would take each of these in another way: in segments, as runs or as planes.
    for input in [
        [data::text(MIB, 1), data::alphabet(50 * KIB, 3, 2), data::text(50 * KIB, 3)].concat(),
        [vec![0; 40 * KIB], data::text(KIB, 4)].concat(),
        arrays::bfloat16(40 * KIB, 5),
        data::fibonacci(27, 6),
        vec![0; 9 * KIB],
        vec![255; 9 * KIB],
    ] {
        let chunks = round_trip(&input, &exact()).chunks;
        assert_eq!(chunks.len(), input.len().div_ceil(MIB));
        for chunk in chunks {
            let weights = Weights::count(&input[chunk.data.clone()]);
            let total = Tree::new(&weights, Method::Huffman).cost().div_ceil(8) as usize;
            // Each block pads the strings of its forks and leaves, by half a byte on average.
            let padding = chunk.data.len().div_ceil(32 * KIB) * weights.len().min(50);
            assert_eq!(chunk.kind, PLAIN);
            assert!(
                (total..total + padding + 10 + weights.len()).contains(&chunk.payload.len()),
                "{chunk:?}, {total}"
            );
        }
    }
}

#[test]
fn a_chunk_that_its_code_would_not_shrink_is_stored() {
    for input in [&b"a"[..], b"ABRACADABRA", &data::noise(20 * KIB, 1)] {
        assert_eq!(round_trip(input, &exact()).chunks[0].kind, STORED);
    }
    assert_eq!(pack(b"", &exact()), pack(b"", &level(0)));
}

#[test]
fn a_model_or_gzip_contradicts_an_exact_code() {
    let refusal = |options: Options| huff::compress(b"", &options.exact(true)).err();
    assert!(matches!(refusal(level(1)), Some(Error::NotForExact { what: "a level above 0", .. })));
    assert!(matches!(
        refusal(level(0).width(Width::Two)),
        Some(Error::NotForExact { what: "a number width", .. })
    ));
    assert!(matches!(refusal(gzip(0)), Some(Error::NotForGzip { what: "an exact code", .. })));
    assert!(refusal(level(0).width(Width::One)).is_none());
    assert!(huff::compress(b"", &level(1).exact(true).exact(false)).is_ok());
}
