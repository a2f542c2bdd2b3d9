//! The C functions of the peers, as their headers declare them.

use std::ffi::{c_int, c_uint, c_void};

// Named so that their static libraries are linked.
use {openzl_sys as _, zstd_sys as _};

unsafe extern "C" {
    pub fn HUF_isError(code: usize) -> c_uint;
    pub fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_size: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    pub fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        workspace: *mut u64,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
    pub fn HIST_count_wksp(
        counts: *mut c_uint,
        max_symbol: *mut c_uint,
        src: *const u8,
        src_size: usize,
        workspace: *mut u64,
        workspace_size: usize,
    ) -> usize;
    pub fn HUF_buildCTable_wksp(
        table: *mut usize,
        counts: *const c_uint,
        max_symbol: u32,
        max_bits: u32,
        workspace: *mut u64,
        workspace_size: usize,
    ) -> usize;
    pub fn HUF_getNbBitsFromCTable(table: *const usize, symbol: u32) -> u32;

    pub fn ZL_PivCoHuffmanEncode_select(cpuid: *const c_void) -> *const c_void;
    pub fn ZL_PivCoHuffmanDecode_select(cpuid: *const c_void) -> *const c_void;
    pub static ZL_PivCoHuffmanEncode_avx2: u8;
    pub static ZL_PivCoHuffmanDecode_avx2: u8;
    pub fn ZL_PivCoHuffmanEncode_scratchElements(src_size: usize, block_size: usize) -> usize;
    pub fn ZL_PivCoHuffmanDecode_scratchBytes(dst_size: usize, block_size: usize) -> usize;
    pub fn ZL_PivCoHuffman_encode(
        dst: *mut u8,
        dst_capacity: usize,
        scratch: *mut u8,
        scratch_size: usize,
        weights: *const u8,
        weights_size: usize,
        table_log: c_int,
        src: *const u8,
        src_size: usize,
        block_size: usize,
        kernels: *const c_void,
    ) -> usize;
    pub fn ZL_PivCoHuffman_decode(
        dst: *mut u8,
        dst_size: usize,
        scratch: *mut u8,
        scratch_size: usize,
        weights: *const u8,
        weights_size: usize,
        src: *const u8,
        src_size: usize,
        block_size: usize,
        kernels: *const c_void,
    ) -> bool;
}
