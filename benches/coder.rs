//! Compressing and decompressing in memory on one thread, for each model, on data that is made here.
//! It shows whether a change helps; benches/peers sets huff beside other coders.

use criterion::{Criterion, Throughput};
use huff::{Format, Options};

const SIZE: usize = 4 << 20;

/// Words whose frequencies follow Zipf's law, as in real text.
fn text(random: &mut fastrand::Rng) -> Vec<u8> {
    let letters = b"eeeeeetttttaaaaooooiiinnnssshhrrddlcumwfgypbvk";
    let mut word = || {
        Vec::from_iter((0..random.usize(1..9)).map(|_| letters[random.usize(..letters.len())]).chain([b' ']))
    };
    let words = Vec::from_iter((0..4096).map(|_| word()));
    std::iter::repeat_with(|| &words[random.usize(..4096) >> random.u32(..12)])
        .flatten()
        .copied()
        .take(SIZE)
        .collect()
}

/// All 256 values, the hard case for building codes.
fn binary(random: &mut fastrand::Rng) -> Vec<u8> {
    (0..SIZE).map(|_| (random.u8(..) >> random.u32(..4)).wrapping_mul(37)).collect()
}

fn bfloat16(random: &mut fastrand::Rng) -> Vec<u8> {
    let weight = |_| ((((random.f32() - random.f32()) / 8.0).to_bits() >> 16) as u16).to_le_bytes();
    (0..SIZE / 2).flat_map(weight).collect()
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let random = &mut fastrand::Rng::with_seed(1);
    let (text, level) = (text(random), |level| Options::new().threads(1).level(level));
    for (name, input, options) in [
        ("text", &text, level(0)),
        ("binary", &binary(random), level(0)),
        ("bfloat16", &bfloat16(random), level(0)),
        ("text, level 1", &text, level(1)),
        ("text, level 3", &text, level(3)),
        ("text, level 6", &text, level(6)),
        ("text, gzip level 6", &text, level(6).format(Format::Gzip)),
    ] {
        let (packed, mut output) = (huff::compress(input, &options).unwrap(), Vec::with_capacity(2 * SIZE));
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Bytes(SIZE as u64)).sample_size(20);
        let directions = [
            ("compress", input, huff::compress_into as fn(_, &mut _, _) -> _),
            ("decompress", &packed, huff::decompress_into),
        ];
        for (direction, from, convert) in directions {
            group.bench_function(direction, |bench| {
                bench.iter(|| {
                    output.clear();
                    convert(from, &mut output, &options).unwrap();
                });
            });
        }
    }
    criterion.final_summary();
}
