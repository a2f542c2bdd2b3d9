//! Code lengths, and the trie that follows from them.

use super::cursor::Cursor;
use super::{Form, Met, Refusal, must};

const LONGEST_CODE: usize = 32;

pub enum Trie {
    Fork(Box<[Trie; 2]>),
    Leaf(Leaf),
}

pub struct Leaf {
    depth: usize,
    pub width: usize,
    pub values: Vec<u8>,
}

/// Reads the code lengths of a Huffman segment.
pub fn read(input: &mut Cursor, met: &mut Met) -> Result<Trie, Refusal> {
    let values_by_length = read_lengths(input)?;
    let mut kraft_sum = 0;
    let mut leaves = Vec::new();
    for (length, values) in values_by_length.iter().enumerate().skip(1) {
        kraft_sum += (values.len() as u64) << (LONGEST_CODE - length);
        must(kraft_sum <= 1 << LONGEST_CODE, "a code must not be over-subscribed")?;
        let mut left = values.as_slice();
        while !left.is_empty() {
            let width = left.len().ilog2() as usize;
            let (leaf, rest) = left.split_at(1 << width);
            leaves.push(Leaf { depth: length - width, width, values: leaf.to_vec() });
            left = rest;
            met.forms.insert(Form::CodeLength(length as u8));
        }
    }
    must(kraft_sum == 1 << LONGEST_CODE, "a code must not be under-subscribed")?;
    if leaves.len() == 1 {
        met.forms.insert(Form::FlatCode);
    }
    leaves.sort_by_key(|leaf| (leaf.depth, leaf.width));
    leaves.reverse();
    Ok(grow(&mut leaves, 0))
}

/// For each length, the values that have it, in rising order.
fn read_lengths(input: &mut Cursor) -> Result<Vec<Vec<u8>>, Refusal> {
    let mut unplaced: Vec<u8> = (input.byte()?..=input.byte()?).collect();
    must(!unplaced.is_empty(), "the first value must not lie after the last")?;
    let mut values_by_length = vec![Vec::new(); LONGEST_CODE + 1];
    let mut bits = input.peek_bits();
    while !unplaced.is_empty() {
        let length = bits.field(6)?;
        must(length <= LONGEST_CODE, "a code length must be at most 32")?;
        let placed = &mut values_by_length[length];
        must(placed.is_empty(), "a code length must not be given twice")?;
        let all = bits.bit()?;
        for value in std::mem::take(&mut unplaced) {
            if all || bits.bit()? {
                placed.push(value);
            } else {
                unplaced.push(value);
            }
        }
        must(!placed.is_empty(), "a bitmap must place a value")?;
    }
    input.bit_string(bits.bits_read())?;
    Ok(values_by_length)
}

/// Builds the node at `depth` from the leftmost leaves, which are the last in `leaves`. As the code is
/// complete, they neither run out nor are left over.
fn grow(leaves: &mut Vec<Leaf>, depth: usize) -> Trie {
    match leaves.pop_if(|leaf| leaf.depth == depth) {
        Some(leaf) => Trie::Leaf(leaf),
        None => Trie::Fork(Box::new([grow(leaves, depth + 1), grow(leaves, depth + 1)])),
    }
}
