//! gzip (RFC 1952) around DEFLATE (RFC 1951). The writer is ours; inflating is flate2's.

mod reader;

pub(crate) use reader::Reader;

pub(crate) const MAGIC: [u8; 2] = [0x1f, 0x8b];
