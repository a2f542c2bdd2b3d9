//! Large reads and writes start on a page.

/// On some processors the kernel copies several times faster to and from memory that starts on a page.
pub const PAGE: usize = 4096;

/// From this size on, the faster copy pays for one more system call.
const LARGE: usize = 32 << 10;

/// How far it is from the start of `memory` to that of a page.
pub fn to_page(memory: &[u8]) -> usize {
    memory.as_ptr().addr().wrapping_neg() % PAGE
}

/// How much of `buffer` to read or write by itself, so that the rest starts on a page; `None` if nothing.
pub fn ragged_head(buffer: &[u8]) -> Option<usize> {
    Some(to_page(buffer)).filter(|&head| head > 0 && buffer.len() >= LARGE)
}
