//! The two sizes of integer that series are made of.

use std::ops::{BitAnd, BitXor, Shl, Shr};

/// A signed integer whose arithmetic wraps. Vectors hold twice as many of the narrow kind.
pub trait Lane:
    Copy
    + Default
    + Ord
    + Into<i64>
    + From<u8>
    + BitAnd<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;

    /// The low bits of `value`.
    fn wrap(value: i64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn leading_zeros(self) -> u32;

    #[inline(always)]
    fn wide(self) -> i64 {
        self.into()
    }

    /// All ones if negative, else zero.
    #[inline(always)]
    fn sign(self) -> Self {
        self >> (Self::BITS - 1)
    }

    /// 0, 1, 2 for 0, 1, 2 and for -1, -2, -3: unlike the absolute value, it always fits.
    #[inline(always)]
    fn magnitude(self) -> Self {
        self ^ self.sign()
    }
}

macro_rules! lane {
    ($type:ty) => {
        impl Lane for $type {
            const BITS: u32 = <$type>::BITS;

            #[inline(always)]
            fn wrap(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline(always)]
            fn leading_zeros(self) -> u32 {
                self.leading_zeros()
            }
        }
    };
}
lane!(i32);
lane!(i64);

/// The least and the greatest value of a series that is not empty.
#[inline(always)]
pub fn extremes<T: Lane>(series: &[T]) -> (T, T) {
    series.iter().fold((series[0], series[0]), |(least, most), &value| (least.min(value), most.max(value)))
}
