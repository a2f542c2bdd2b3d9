//! The encoder: for each segment a header of code lengths, then the payload, one trie node at a time.

use super::cost::{BIT, Estimate};
use super::count::{Counts, PASSES, count_all, count_passes, counted_values};
use super::runs::around_runs;
use super::split::{Segment, split};
use super::trie::{Node, Trie};
use super::{BLOCK, HUFFMAN, KIND_BITS, REPEATED, STORED, Tradeoff, header, lengths, stack_size};
use crate::io::wire::put_varint;
use crate::kernels::{Kernels, Scratch, padded};

/// The longest segment that is written. It bounds the counts, and so the code lengths.
const LONGEST_SEGMENT: usize = 1 << 20;

/// No code for this few bytes is shorter than they are.
const FEW_BYTES: usize = 5;

/// A stream this short is counted in full at once: it cannot be split, and a sample would save no time.
const SHORT_STREAM: usize = 8 << 10;

/// Bytes that would keep more than this many bits each are stored: a copy decodes several times faster.
const WORTH_CODING: i64 = 8 * BIT - BIT / 25;

/// With fewer bytes than this for each distinct value, the header may outweigh all that a code saves.
const BYTES_TO_A_VALUE: usize = 3;

/// If a sample has this many values, all get a code: most of the others occur too, and finding them is slow.
const NEARLY_ALL_VALUES: usize = 200;

#[derive(Default)]
pub(crate) struct Encoder {
    kernels: Kernels,
    segments: Vec<Segment>,
    trie: Trie,
    ranks: Scratch,
}

impl Encoder {
    #[cfg(test)]
    pub fn with_kernels(kernels: Kernels) -> Self {
        Self { kernels, ..Self::default() }
    }

    /// Appends the segments of `stream` to `out`.
    pub fn encode(&mut self, stream: &[u8], tradeoff: Tradeoff, out: &mut Vec<u8>) {
        for (bytes, run) in stream.chunks(LONGEST_SEGMENT).flat_map(around_runs) {
            match bytes.len() {
                0 => {}
                len if len <= FEW_BYTES && bytes.iter().any(|&byte| byte != bytes[0]) => store(bytes, out),
                1..SHORT_STREAM => self.encode_counted(bytes, &count_all(bytes), tradeoff, out),
                _ => self.split_and_encode(bytes, tradeoff, out),
            }
            repeat(run, out);
        }
    }

    /// Appends `stream` in the textbook's code: one for each longest segment, even if it saves nothing.
    pub fn encode_exact(&mut self, stream: &[u8], out: &mut Vec<u8>) {
        for bytes in stream.chunks(LONGEST_SEGMENT) {
            put_segment_start(out, HUFFMAN, bytes);
            self.encode_with_lengths(bytes, &lengths::exact_lengths(&count_all(bytes)), out);
        }
    }

    /// About how many bytes [`encode`](Self::encode) would write, at a fraction of its time.
    pub fn estimate(&mut self, stream: &[u8], tradeoff: Tradeoff) -> usize {
        let mut cost = 0;
        for (bytes, _run) in stream.chunks(LONGEST_SEGMENT).flat_map(around_runs) {
            split(bytes, tradeoff, &mut self.segments);
            cost += self.segments.iter().map(|segment| segment.cost).sum::<i64>();
        }
        (cost / (8 * BIT)) as usize
    }

    fn split_and_encode(&mut self, mut rest: &[u8], tradeoff: Tradeoff, out: &mut Vec<u8>) {
        let mut segments = std::mem::take(&mut self.segments);
        split(rest, tradeoff, &mut segments);
        for Segment { len, counts, estimate, .. } in &mut segments {
            let bytes;
            (bytes, rest) = rest.split_at(*len);
            if self.finish_counting(bytes, counts, *estimate, tradeoff) {
                self.encode_counted(bytes, counts, tradeoff, out);
            } else {
                store(bytes, out);
            }
        }
        self.segments = segments;
    }

    /// `counts` may be a sample, but must be above zero for every value in `bytes`, and for no other if that is one.
    fn encode_counted(&mut self, bytes: &[u8], counts: &Counts, tradeoff: Tradeoff, out: &mut Vec<u8>) {
        if counts.iter().sum::<u32>() == counts[usize::from(bytes[0])] {
            return repeat(bytes, out);
        }
        if bytes.len() < BYTES_TO_A_VALUE * counts.len()
            && bytes.len() < BYTES_TO_A_VALUE * self.kernels.count_ones(&counted_values(counts))
            && Estimate::of(counts).scaled_to(bytes.len()) >= 8 * BIT * bytes.len() as i64
        {
            return store(bytes, out);
        }
        let start = out.len();
        put_segment_start(out, HUFFMAN, bytes);
        let header_start = out.len();
        self.encode_with_lengths(
            bytes,
            &lengths::code_lengths(self.kernels, counts, bytes.len(), tradeoff),
            out,
        );
        if out.len() - header_start >= bytes.len() {
            out.truncate(start);
            store(bytes, out);
        }
    }

    /// Takes the counts of the first pass as far as a good code needs, with at least 1 for every value that
    /// occurs. Returns false as soon as the bytes turn out to be noise.
    fn finish_counting(
        &self,
        bytes: &[u8],
        counts: &mut Counts,
        first: Estimate,
        tradeoff: Tradeoff,
    ) -> bool {
        if first.bits + first.overfit() > WORTH_CODING * i64::from(first.total) {
            return false;
        }
        let lacking = tradeoff.sample_size(bytes.len()).saturating_sub(first.total as usize);
        let passes = 1 + (lacking * PASSES + bytes.len() / 2) / bytes.len();
        if passes > PASSES * 3 / 4 {
            *counts = count_all(bytes);
        } else {
            if passes > 1 {
                count_passes(bytes, 1..passes, 1, counts);
            }
            self.add_missed_values(bytes, counts);
        }
        true
    }

    /// A value that the sample missed counts half as much as one that it met once.
    fn add_missed_values(&self, bytes: &[u8], counts: &mut Counts) {
        let mut present = counted_values(counts);
        if self.kernels.count_ones(&present) >= NEARLY_ALL_VALUES {
            present.fill(u8::MAX);
        } else {
            self.kernels.collect_values(bytes, &mut present);
        }
        for (counts, present) in counts.as_chunks_mut::<8>().0.iter_mut().zip(present) {
            *counts = std::array::from_fn(|bit| 2 * counts[bit] + u32::from(present & 1 << bit != 0));
        }
    }

    /// Appends the header and the payload. `lengths` must be a complete code for every value in `bytes`.
    pub(super) fn encode_with_lengths(&mut self, bytes: &[u8], lengths: &[u8; 256], out: &mut Vec<u8>) {
        self.trie.rebuild(&header::write(self.kernels, lengths, out));
        let trie = &self.trie;
        if trie.is_identity() {
            return out.extend_from_slice(bytes);
        }
        let mut rank_of = [0; 256];
        (0..=255).zip(trie.values_by_rank()).for_each(|(rank, &value)| rank_of[usize::from(value)] = rank);
        let ascii = lengths[128..] == [0; 128];

        let size = stack_size(bytes.len());
        let (root, free) = self.ranks.take(2 * size).split_at_mut(size);
        for block in bytes.chunks(BLOCK) {
            self.kernels.translate(block, &rank_of, ascii, root);
            Walk { kernels: self.kernels, trie, out }.write_node(0, root, block.len(), free);
        }
    }
}

fn store(bytes: &[u8], out: &mut Vec<u8>) {
    put_segment_start(out, STORED, bytes);
    out.extend_from_slice(bytes);
}

fn repeat(run: &[u8], out: &mut Vec<u8>) {
    if let Some(&byte) = run.first() {
        put_segment_start(out, REPEATED, run);
        out.push(byte);
    }
}

fn put_segment_start(out: &mut Vec<u8>, kind: usize, bytes: &[u8]) {
    put_varint(out, (bytes.len() << KIND_BITS | kind) as u64);
}

/// One block's way down the trie.
struct Walk<'a> {
    kernels: Kernels,
    trie: &'a Trie,
    out: &'a mut Vec<u8>,
}

impl Walk<'_> {
    /// Writes the bits of `node` and all below it. The `count` symbols that reach it start `ranks`,
    /// and all of `free` and of the rest of `ranks` may be overwritten.
    fn write_node(&mut self, node: usize, ranks: &mut [u8], count: usize, free: &mut [u8]) {
        match self.trie.nodes[node] {
            _ if count == 0 => {}
            Node::Leaf { width: 0, .. } => {}
            Node::Leaf { first, width } => self.kernels.pack(ranks, count, first, width.into(), self.out),
            Node::Fork { right, first_right } => {
                let keep_left = !self.trie.nodes[node + 1].is_lone_value();
                let went_right = self.kernels.partition(ranks, count, first_right, keep_left, free, self.out);
                self.write_node(node + 1, ranks, count - went_right, &mut free[padded(went_right)..]);
                // The left side is done with, so the two buffers change roles.
                self.write_node(right.into(), free, went_right, ranks);
            }
        }
    }
}
