//! pcodec at its default level, on numbers in this machine's byte order.
//!
//! pco is fast only when it is compiled for AVX2, and huff must be measured as it ships, without such flags.
//! Generic code is compiled in the crate that uses it, so that use is here, where `../rustc-wrapper` finds it.

use bytemuck::Pod;
use pco::ChunkConfig;
use pco::data_types::Number;
use pco::standalone::{simple_compress_into, simple_decompress_into_uninit};

/// Whether pco has the instructions that it asks for.
pub const IS_AT_FULL_SPEED: bool = cfg!(any(target_feature = "avx2", not(target_arch = "x86_64")));

/// pcodec for one type of number. Every buffer of numbers must be aligned for it.
#[derive(Clone, Copy)]
pub struct Pcodec {
    pub width: usize,
    pub compress: fn(numbers: &[u8], packed: &mut Vec<u8>),
    /// Fills an empty vector that has room for all the numbers.
    pub decompress: fn(packed: &[u8], numbers: &mut Vec<u8>),
}

impl Pcodec {
    /// `name` is that of a Rust type.
    #[inline(never)]
    pub fn of(name: &str) -> Option<Self> {
        Some(match name {
            "u8" => Self::new::<u8>(),
            "i16" => Self::new::<i16>(),
            "u16" => Self::new::<u16>(),
            "i32" => Self::new::<i32>(),
            "u32" => Self::new::<u32>(),
            "i64" => Self::new::<i64>(),
            "u64" => Self::new::<u64>(),
            "f32" => Self::new::<f32>(),
            "f64" => Self::new::<f64>(),
            _ => return None,
        })
    }

    fn new<T: Number + Pod>() -> Self {
        Self { width: size_of::<T>(), compress: compress::<T>, decompress: decompress::<T> }
    }
}

fn compress<T: Number + Pod>(numbers: &[u8], packed: &mut Vec<u8>) {
    let config = ChunkConfig::default().with_enable_8_bit(true);
    simple_compress_into::<T, _>(bytemuck::cast_slice(numbers), &config, packed).expect("pco compresses");
}

fn decompress<T: Number + Pod>(packed: &[u8], numbers: &mut Vec<u8>) {
    // SAFETY: uninitialised bytes may be seen as uninitialised numbers.
    let (skipped, room, _) = unsafe { numbers.spare_capacity_mut().align_to_mut() };
    assert!(skipped.is_empty());
    let count = simple_decompress_into_uninit::<T>(packed, room).expect("pco decompresses").n_processed;
    // SAFETY: pco has written that many numbers at the start of the room.
    unsafe { numbers.set_len(numbers.len() + count * size_of::<T>()) };
}
