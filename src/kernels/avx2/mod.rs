//! The kernels for AVX2, whose shuffles work on two lanes of 16 bytes.

mod coder;
mod planes;
mod vectors;

use super::backend::Backend;

pub(super) const BACKEND: Backend = Backend {
    name: "avx2",
    is_supported,
    has_avx2: true,
    count_ones: coder::count_ones,
    steps_within: coder::steps_within,
    translate: coder::translate::<false>,
    translate_ascii: coder::translate::<true>,
    partition: coder::partition::<true>,
    partition_right: coder::partition::<false>,
    pack: coder::pack,
    unpack: [
        coder::unpack_bits,
        coder::unpack::<1>,
        coder::unpack::<1>,
        coder::unpack::<1>,
        coder::unpack::<2>,
        coder::unpack::<4>,
        coder::unpack::<8>,
    ],
    merge: coder::merge::<false>,
    merge_repeated: coder::merge::<true>,
    planes: [planes::loops::<2>(), planes::loops::<4>(), planes::loops::<8>()],
};

fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn boosted<T>(code: impl FnOnce() -> T) -> T {
    code()
}
