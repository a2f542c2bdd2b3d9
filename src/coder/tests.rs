use fastrand::Rng;

use super::count::{Counts, count_all};
use super::*;
use crate::code::{Method, Tree, Weights, huffman};
use crate::error::Damage;
use crate::io::wire::Payload;
use crate::kernels::{Kernels, Output};

/// Bytes from `distinct` values, each `1 - 1 / steepness` times as likely as the one before.
fn geometric(rng: &mut Rng, len: usize, distinct: u32, steepness: f64) -> Vec<u8> {
    let value = |rng: &mut Rng| (-(1.0 - rng.f64()).ln() * steepness) as u32 % distinct;
    (0..len).map(|_| (value(rng) * 37 + 5) as u8).collect()
}

fn encode(kernels: Kernels, bytes: &[u8], tradeoff: Tradeoff) -> Vec<u8> {
    let mut packed = Vec::new();
    Encoder::with_kernels(kernels).encode(bytes, tradeoff, &mut packed);
    packed
}

fn decode(kernels: Kernels, packed: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let (mut bytes, mut input) = (vec![0; len], Payload(packed));
    Decoder::with_kernels(kernels).decode(&mut input, len, &mut Output::over(&mut bytes))?;
    if input.0.is_empty() { Ok(bytes) } else { Err(Damage("bytes are left over")) }
}

/// Checks that every kernel writes the same bytes and reads them back.
fn round_trip(bytes: &[u8], tradeoff: Tradeoff) -> Vec<u8> {
    let packed = encode(Kernels::default(), bytes, tradeoff);
    for kernels in Kernels::available() {
        assert!(encode(kernels, bytes, tradeoff) == packed, "{} writes other bytes", kernels.name());
        assert!(decode(kernels, &packed, bytes.len()).unwrap() == bytes, "{} misreads", kernels.name());
    }
    packed
}

fn huffman_bits(counts: &Counts) -> usize {
    let weights: Vec<u32> = counts.iter().copied().filter(|&count| count > 0).collect();
    weights.iter().zip(huffman::depths(&weights)).map(|(weight, depth)| (weight * depth) as usize).sum()
}

/// A random complete code of `distinct` words, with lengths up to the format's limit.
fn random_lengths(rng: &mut Rng, distinct: usize) -> [u8; 256] {
    let mut words = vec![1, 1];
    while words.len() < distinct {
        let at = if rng.bool() { words.len() - 1 } else { rng.usize(..words.len()) };
        if usize::from(words[at]) < header::MAX_LENGTH {
            words[at] += 1;
            words.push(words[at]);
        }
    }
    words.resize(256, 0);
    rng.shuffle(&mut words);
    words.try_into().unwrap()
}

#[test]
fn every_size_around_a_bundle_or_a_block_round_trips() {
    let mut rng = Rng::with_seed(1);
    let around = [BLOCK / 2, BLOCK, 2 * BLOCK, 1 << 20].into_iter().flat_map(|size| size - 1..=size + 1);
    for len in (0..200).chain(around) {
        round_trip(&geometric(&mut rng, len, 200, 6.0), Tradeoff::FAST);
    }
}

#[test]
fn every_alphabet_size_round_trips_close_to_huffmans_optimum() {
    let mut rng = Rng::with_seed(2);
    for distinct in 2..=256 {
        let steepness = [0.7, 3.0, 20.0, 70.0][distinct as usize % 4];
        let bytes = geometric(&mut rng, 40_000, distinct, steepness);
        let optimum = huffman_bits(&count_all(&bytes)) / 8;
        for (tradeoff, percent) in [(Tradeoff::FAST, 102), (Tradeoff::TIGHT, 101)] {
            let size = round_trip(&bytes, tradeoff).len();
            assert!(size <= optimum * percent / 100 + 120, "{distinct} values: {size} for {optimum}");
        }
    }
}

#[test]
fn any_complete_code_round_trips_whichever_leaves_are_busy() {
    let mut rng = Rng::with_seed(3);
    let codes = (2..=256).map(|distinct| random_lengths(&mut rng, distinct)).chain([[8; 256]]);
    for lengths in codes.collect::<Vec<_>>() {
        let mut values: Vec<u8> = (0..=255).filter(|&value| lengths[usize::from(value)] > 0).collect();
        values.sort_by_key(|&value| std::cmp::Reverse(lengths[usize::from(value)]));
        values.truncate(rng.usize(1..=values.len()));
        let len = if rng.u8(..8) == 0 { BLOCK + 1 } else { rng.usize(1..500) };
        let bytes: Vec<u8> = (0..len).map(|_| *rng.choice(&values).unwrap()).collect();
        for kernels in Kernels::available() {
            let mut packed = Vec::new();
            crate::io::wire::put_varint(&mut packed, (len << KIND_BITS | HUFFMAN) as u64);
            Encoder::with_kernels(kernels).encode_with_lengths(&bytes, &lengths, &mut packed);
            assert!(decode(kernels, &packed, len).unwrap() == bytes, "{}: {lengths:?}", kernels.name());
        }
    }
}

#[test]
fn fibonacci_counts_stay_within_the_longest_length() {
    let (mut counts, mut pair) = ([0; 256], (1, 1));
    for count in &mut counts[..29] {
        (*count, pair) = (pair.0, (pair.1, pair.0 + pair.1));
    }
    assert!(counts.iter().sum::<u32>() > 1 << 20, "more than any segment holds");
    let lengths = lengths::code_lengths(Kernels::default(), &counts, 1 << 20, Tradeoff::TIGHT);
    let mut packed = Vec::new();
    header::write(Kernels::default(), &lengths, &mut packed);
    assert!(header::read(Kernels::default(), &mut Payload(&packed)).is_ok());
}

#[test]
fn an_exact_segment_has_the_lengths_of_the_textbook_tree_ties_included() {
    let mut rng = Rng::with_seed(7);
    for distinct in 2..=256 {
        let bytes = geometric(&mut rng, 3 * distinct as usize + 50, distinct, f64::from(distinct));
        let mut packed = Vec::new();
        Encoder::default().encode_exact(&bytes, &mut packed);
        assert!(decode(Kernels::default(), &packed, bytes.len()).unwrap() == bytes);

        let mut input = Payload(&packed);
        assert_eq!(input.varint(), Ok((bytes.len() << KIND_BITS | HUFFMAN) as u64));
        let (code, weights) = (header::read(Kernels::default(), &mut input).unwrap(), Weights::count(bytes));
        for ((value, _), length) in weights.iter().zip(Tree::new(&weights, Method::Huffman).lengths()) {
            assert!(code.values(length).contains(value), "{distinct} values");
        }
    }
}

#[test]
fn over_and_under_subscribed_lengths_are_refused_by_name() {
    for (given, damage) in [
        (&[1, 1, 1][..], header::OVER_SUBSCRIBED),
        (&[1, 1, 32], header::OVER_SUBSCRIBED),
        (&[1, 2, 3], header::UNDER_SUBSCRIBED),
        (&[1], header::UNDER_SUBSCRIBED),
        (&[0], header::UNDER_SUBSCRIBED),
    ] {
        let (mut lengths, mut packed) = ([0; 256], Vec::new());
        lengths[..given.len()].copy_from_slice(given);
        header::write(Kernels::default(), &lengths, &mut packed);
        assert_eq!(header::read(Kernels::default(), &mut Payload(&packed)).err(), Some(damage), "{given:?}");
    }
}

#[test]
fn a_value_that_the_sample_misses_still_gets_a_code() {
    let mut bytes = geometric(&mut Rng::with_seed(4), 300_000, 10, 3.0);
    for at in (0..bytes.len()).step_by(29_989) {
        bytes[at] = 128 + (at % 127) as u8;
    }
    round_trip(&bytes, Tradeoff::FAST);
    let mut nearly_constant = vec![0; 100_000];
    nearly_constant[77_777] = 1;
    round_trip(&nearly_constant, Tradeoff::FAST);
}

#[test]
fn segments_follow_the_statistics() {
    let mut rng = Rng::with_seed(5);
    let part = 3 << 14;
    let two_values = geometric(&mut rng, part, 2, 100.0);
    let sixteen_others: Vec<u8> = (0..part).map(|_| rng.u8(200..216)).collect();
    let noise: Vec<u8> = (0..part).map(|_| rng.u8(..)).collect();
    let bytes = [two_values, vec![9; part], noise, sixteen_others].concat();
    let ideal = part / 8 + part + part / 2;
    assert!(round_trip(&bytes, Tradeoff::FAST).len() < ideal + 40);
}

#[test]
fn short_pages_of_unlike_text_each_get_a_code_in_a_long_stream_too() {
    let mut rng = Rng::with_seed(9);
    let mut page = || {
        let first = rng.u8(32..100);
        Vec::from_iter((0..16 << 10).map(|_| first + rng.u8(..16)))
    };
    let text = Vec::from_iter((0..64).flat_map(|_| page()));
    let size = round_trip(&text, Tradeoff::FAST).len();
    assert!(size <= text.len() / 2 + text.len() / 200, "{size}");
}

/// zlib's Huffman-only mode is much like that, and a sorted table is where it gains most over one code.
#[test]
fn a_drifting_table_is_within_half_a_percent_of_an_exact_code_for_each_16_kib() {
    let (mut rng, mut start, mut table) = (Rng::with_seed(8), 16_000_000u32, Vec::new());
    while table.len() < 1 << 20 {
        let end = start + rng.u32(..2000);
        table.extend(format!("{start},{end},{}\n", ["US", "DE", "CN", "BR"][rng.usize(..4)]).bytes());
        start = end + 1;
    }
    const HEADER: usize = 20;
    let exact: usize = table.chunks(16 << 10).map(|block| HEADER + huffman_bits(&count_all(block)) / 8).sum();
    let size = round_trip(&table, Tradeoff::FAST).len();
    assert!(size <= exact + exact / 200, "{size} against {exact}");
}

#[test]
fn all_kernels_agree_on_damaged_input() {
    let mut rng = Rng::with_seed(6);
    let bytes = geometric(&mut rng, 3000, 60, 8.0);
    let packed = round_trip(&bytes, Tradeoff::FAST);
    for at in 0..packed.len() {
        let mut damaged = packed.clone();
        damaged[at] ^= 1 << rng.u8(..8);
        let outcome = decode(Kernels::default(), &damaged, bytes.len());
        assert!(Kernels::available().all(|kernels| decode(kernels, &damaged, bytes.len()) == outcome));
        assert!(decode(Kernels::default(), &packed[..at], bytes.len()).is_err(), "cut at {at}");
    }
}
