//! A fast Huffman coder.

pub mod code;
