//! Prefix codes: the library's `huff::code`, and the commands that explain it.

mod library;
mod properties;
