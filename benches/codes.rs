//! Building codes for a large alphabet, counting bytes, and the textbook Ziv-Lempel parse.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use huff::code::{ByteCounter, Method, Tree, Weights, lz};

/// About as many as there are common Chinese characters in Unicode.
const DISTINCT_CHARACTERS: usize = 20_000;

fn methods(criterion: &mut Criterion) {
    let mut random = fastrand::Rng::with_seed(1);
    // Zipf's law, as in real text, in no order.
    let mut counts: Vec<u64> = (1..=DISTINCT_CHARACTERS as u64).map(|rank| 1_000_000 / rank).collect();
    random.shuffle(&mut counts);
    let characters = |counts: &[u64]| Weights::new(('一'..).zip(counts.iter().copied())).unwrap();
    let shuffled = characters(&counts);
    counts.sort_unstable();
    let sorted = characters(&counts);

    let mut group = criterion.benchmark_group("20,000 characters");
    for (name, weights, method) in [
        ("huffman, heap", &shuffled, Method::Huffman),
        ("huffman, two queues", &sorted, Method::Huffman),
        ("shannon-fano", &shuffled, Method::ShannonFano),
        ("hu-tucker", &shuffled, Method::HuTucker),
        ("fixed", &shuffled, Method::Fixed),
    ] {
        group.bench_function(name, |bench| bench.iter(|| Tree::new(black_box(weights), method).code()));
    }
}

fn messages(criterion: &mut Criterion) {
    const LENGTH: usize = 256 << 10;
    let mut random = fastrand::Rng::with_seed(2);
    let mut group = criterion.benchmark_group("256 KiB");
    group.throughput(Throughput::Bytes(LENGTH as u64)).sample_size(10);
    for (name, largest) in [("one byte", 0), ("two bytes", 1), ("noise", u8::MAX)] {
        let message: Vec<u8> = (0..LENGTH).map(|_| random.u8(..=largest)).collect();
        let mut counter = ByteCounter::new();
        group.bench_function(format!("count {name}"), |bench| {
            bench.iter(|| black_box(&mut counter).add(&message))
        });
        group.bench_function(format!("parse {name}"), |bench| bench.iter(|| lz::parse(black_box(&message))));
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    methods(&mut criterion);
    messages(&mut criterion);
    criterion.final_summary();
}
