//! Puts the heap on huge pages for a short run.
//!
//! The models take their working memory in pieces of under a huge page. On a few megabytes of a table, the faults for
//! those take a third of the time. A long run uses the same pages again and again, and is spared the larger footprint.

use std::ops::RangeInclusive;

/// The bytes of input that make a run short, and not so short that it touches few pages anyway.
const SHORT_RUN: RangeInclusive<u64> = 8 << 10..=16 << 20;

/// Where memory may be short, the library's claims count on the allocator's usual ways.
const PLENTY: u64 = 512 << 20;

/// To be called before any thread starts. `input_bytes` is `None` if that is not known.
pub fn prepare_for(input_bytes: Option<u64>) {
    let has_glibc = cfg!(all(target_os = "linux", target_env = "gnu"));
    if has_glibc && input_bytes.is_some_and(|bytes| SHORT_RUN.contains(&bytes)) && huff::has_room_for(PLENTY)
    {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        super::system::grow_heap_on_huge_pages();
    }
}
