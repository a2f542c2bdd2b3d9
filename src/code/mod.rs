//! Prefix codes.

pub(crate) mod huffman;
