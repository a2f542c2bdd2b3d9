//! A stream: its segments, and the walk through the trie that decodes a block.

use super::code::{self, Leaf, Trie};
use super::cursor::{Bits, Cursor};
use super::{Form, Met, Refusal, must};

const BLOCK: usize = 32_768;

/// Decodes a stream of `length` bytes.
pub fn decode(input: &mut Cursor, length: usize, met: &mut Met) -> Result<Vec<u8>, Refusal> {
    let mut stream = Vec::new();
    while stream.len() < length {
        let start = input.varint()?;
        let lacking = (length - stream.len()) as u64;
        must((1..=lacking).contains(&(start / 4)), "a segment must have 1 byte to what its stream lacks")?;
        let count = (start / 4) as usize;
        let form = match start % 4 {
            0 => {
                stream.extend_from_slice(input.bytes(count)?);
                Form::StoredSegment
            }
            1 => {
                stream.resize(stream.len() + count, input.byte()?);
                Form::RepeatedSegment
            }
            2 => {
                decode_blocks(&code::read(input, met)?, input, count, &mut stream)?;
                Form::HuffmanSegment
            }
            _ => return Err(Refusal::Broken("segment kind 3 must not occur")),
        };
        met.forms.insert(form);
    }
    Ok(stream)
}

fn decode_blocks(trie: &Trie, input: &mut Cursor, count: usize, stream: &mut Vec<u8>) -> Result<(), Refusal> {
    for start in (0..count).step_by(BLOCK) {
        let size = BLOCK.min(count - start);
        let mut root = Node::read(trie, input, size)?;
        for _ in 0..size {
            stream.push(root.next_byte()?);
        }
    }
    Ok(())
}

/// A node of the trie with its bit string for one block.
enum Node<'a> {
    Fork(Bits<'a>, Box<[Node<'a>; 2]>),
    Leaf(Bits<'a>, &'a Leaf),
}

impl<'a> Node<'a> {
    /// Reads, in preorder, the strings of a node that `reaching` bytes reach and of all below it.
    fn read<'input: 'a>(
        trie: &'a Trie,
        input: &mut Cursor<'input>,
        reaching: usize,
    ) -> Result<Self, Refusal> {
        match trie {
            Trie::Leaf(leaf) => Ok(Node::Leaf(input.bit_string(reaching * leaf.width)?, leaf)),
            Trie::Fork(children) => {
                let bits = input.bit_string(reaching)?;
                let going_right = bits.ones();
                let left = Node::read(&children[0], input, reaching - going_right)?;
                let right = Node::read(&children[1], input, going_right)?;
                Ok(Node::Fork(bits, Box::new([left, right])))
            }
        }
    }

    fn next_byte(&mut self) -> Result<u8, Refusal> {
        match self {
            Node::Fork(bits, children) => children[usize::from(bits.bit()?)].next_byte(),
            Node::Leaf(bits, leaf) => Ok(leaf.values[bits.field(leaf.width)?]),
        }
    }
}
