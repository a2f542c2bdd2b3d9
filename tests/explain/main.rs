//! Prefix codes: the library's `huff::code`, and the commands that explain it.

mod bits;
mod command;
mod exact;
mod exercises;
mod input;
mod library;
mod lz;
mod manual;
mod properties;
mod saved;
mod stats;
#[cfg(unix)]
mod terminal;
mod tree;
