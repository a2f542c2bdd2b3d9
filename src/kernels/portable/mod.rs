//! The kernels in plain Rust: the fallback, and the reference that the others are tested against.

mod coder;
pub(super) mod planes;

pub(super) use coder::count_ones;

use super::backend::{Backend, Planes};

pub(super) const BACKEND: Backend = Backend {
    name: "portable",
    is_supported: || true,
    has_avx2: false,
    count_ones,
    steps_within: coder::steps_within,
    translate: coder::translate,
    translate_ascii: coder::translate,
    partition: coder::partition,
    partition_right: coder::partition,
    pack: coder::pack,
    unpack: [coder::unpack; 7],
    merge: coder::merge::<false>,
    merge_repeated: coder::merge::<true>,
    planes: [Planes::NONE; 3],
};
