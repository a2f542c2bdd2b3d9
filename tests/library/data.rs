//! Seeded inputs.

use fastrand::Rng;

pub const KIB: usize = 1 << 10;
pub const MIB: usize = 1 << 20;

pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Evenly drawn from the first `symbols` byte values.
pub fn alphabet(len: usize, symbols: u8, seed: u64) -> Vec<u8> {
    noise(len, seed).iter().map(|byte| byte % symbols).collect()
}

/// Like prose: a few words are common and most are rare, and each word has its usual successors.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const LETTERS: &[u8] = b"etaoinshrdlcumwfgypbvkjxqz";
    let mut rng = Rng::with_seed(seed);
    let mut favouring_low = |limit: usize| {
        let limit = rng.usize(1..=limit);
        rng.usize(..limit)
    };
    let words: Vec<Vec<u8>> = (0..(len / 16).clamp(16, 4000))
        .map(|_| (0..2 + favouring_low(12)).map(|_| LETTERS[favouring_low(LETTERS.len())]).collect())
        .collect();
    let (mut text, mut word) = (Vec::new(), 0);
    while text.len() < len {
        word = match favouring_low(6) {
            0 => {
                let common = 1 + favouring_low(words.len());
                favouring_low(common)
            }
            successor => (word * 31 + successor * 977) % words.len(),
        };
        text.extend_from_slice(&words[word]);
        text.extend_from_slice(if word % 17 == 0 { b".\n" } else { b" " });
    }
    text.truncate(len);
    text
}

pub fn periodic(len: usize, period: usize, seed: u64) -> Vec<u8> {
    let mut bytes = noise(period, seed).repeat(len.div_ceil(period));
    bytes.truncate(len);
    bytes
}

/// Runs of one byte each, up to `longest` bytes long.
pub fn runs(len: usize, longest: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut bytes = Vec::new();
    while bytes.len() < len {
        bytes.resize(len.min(bytes.len() + rng.usize(1..=longest)), rng.u8(..));
    }
    bytes
}

/// Counts of 1, 1, 2, 3, 5 and so on, which give the deepest Huffman tree for their total.
pub fn fibonacci(symbols: u8, seed: u64) -> Vec<u8> {
    let (mut bytes, mut counts) = (Vec::new(), (1, 1));
    for symbol in 0..symbols {
        bytes.resize(bytes.len() + counts.0, symbol);
        counts = (counts.1, counts.0 + counts.1);
    }
    Rng::with_seed(seed).shuffle(&mut bytes);
    bytes
}

/// Stretches of every sort, and copies of earlier ones.
pub fn patchwork(len: usize, longest_patch: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut bytes = Vec::new();
    while bytes.len() < len {
        let (size, seed) = (rng.usize(1..=longest_patch), rng.u64(..));
        bytes.extend(match rng.u8(..6) {
            0 => noise(size, seed),
            1 => alphabet(size, rng.u8(1..), seed),
            2 => periodic(size, rng.usize(1..70), seed),
            3 => runs(size, 400, seed),
            4 => bytes[rng.usize(..=bytes.len())..].iter().take(size).copied().collect(),
            _ => text(size, seed),
        });
    }
    bytes.truncate(len);
    bytes
}

/// One text over and over, with small changes. It is quick to make and to compress, for tests that need
/// several chunks.
pub fn bulk(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = text(20_011, seed).repeat(len.div_ceil(20_011));
    bytes.truncate(len);
    let mut rng = Rng::with_seed(seed);
    for stretch in bytes.chunks_mut(1500) {
        stretch[rng.usize(..stretch.len())] = rng.alphanumeric() as u8;
    }
    bytes
}
