//! Prefix codes for any ordered symbol type: building them, looking inside them, and using them.
//!
//! [`Weights`] say how often each symbol occurs. A [`Method`] grows a [`Tree`] from them, and the paths from
//! the root to the leaves are the words of a [`Code`], which turns symbols into [`Bits`] and back.
//!
//! ```
//! use huff::code::{Method, Tree, Weights};
//!
//! let weights = Weights::count("ABRACADABRA".chars());
//! let tree = Tree::new(&weights, Method::Huffman);
//! assert_eq!(tree.cost(), 23);
//!
//! let code = tree.code();
//! let bits = code.encode("CAB".chars())?;
//! assert_eq!(bits.to_string(), "1000110");
//! assert_eq!(code.decode(&bits)?, [&'C', &'A', &'B']);
//! # Ok::<(), huff::code::Error>(())
//! ```
//!
//! These types are made to be exact and easy to inspect. To compress data, use the crate's root.

mod ambiguity;
mod bits;
mod blocks;
mod counter;
mod error;
mod hu_tucker;
pub(crate) mod huffman;
mod kraft;
mod leftist;
pub(crate) mod limit;
pub mod lz;
mod shannon_fano;
mod table;
mod tree;
mod trie;
mod weights;

pub use ambiguity::Ambiguity;
pub use bits::Bits;
pub use counter::ByteCounter;
pub use error::Error;
pub use kraft::KraftSum;
pub use table::Code;
pub use tree::{Method, Node, Step, Tree};
pub use weights::Weights;
