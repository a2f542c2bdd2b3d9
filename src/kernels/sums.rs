//! Sums over bytes, for the models that judge numbers. They need no more than every processor of an
//! architecture has, so they are not chosen at run time.

/// The sum of how far each byte of `a` is from that of `b`. `N` is a multiple of 16.
#[inline(always)]
pub(crate) fn distance<const N: usize>(a: &[u8; N], b: &[u8; N]) -> u32 {
    const { assert!(N.is_multiple_of(16)) };
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2, and each array has the 16 bytes that are read.
    return unsafe {
        use std::arch::x86_64::*;
        let mut sums = _mm_setzero_si128();
        for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
            let (a, b) = (_mm_loadu_si128(a.as_ptr().cast()), _mm_loadu_si128(b.as_ptr().cast()));
            sums = _mm_add_epi32(sums, _mm_sad_epu8(a, b));
        }
        _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_unpackhi_epi64(sums, sums))) as u32
    };
    #[cfg(not(target_arch = "x86_64"))]
    a.iter().zip(b).map(|(&a, &b)| u32::from(a.abs_diff(b))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_is_that_of_a_byte_loop() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let [a, b]: [[u8; 48]; 2] = [(); 2].map(|()| std::array::from_fn(|_| rng.u8(..)));
            assert_eq!(distance(&a, &b), a.iter().zip(&b).map(|(&a, &b)| u32::from(a.abs_diff(b))).sum());
        }
        assert_eq!(distance(&[255; 512], &[0; 512]), 255 * 512);
    }
}
