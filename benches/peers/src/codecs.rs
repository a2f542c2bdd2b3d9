//! The contenders, behind one trait. The peers in C keep their working memory from call to call.

use std::ffi::c_void;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::{ptr, thread};

use anyhow::{Context, Result, ensure};
use pcodec::Pcodec;

use crate::ffi::*;

/// Both methods start with an empty vector that has ample capacity, and must not grow it.
pub trait Codec {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>);
    fn decode(&mut self, packed: &[u8], len: usize, output: &mut Vec<u8>);
}

pub struct Huff(huff::Options);

impl Huff {
    pub fn new(level: u8, threads: usize) -> Self {
        Self::with(huff::Options::new().level(level).threads(threads))
    }

    pub fn with(options: huff::Options) -> Self {
        Self(options)
    }
}

impl Codec for Huff {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        huff::compress_into(input, packed, &self.0).expect("huff compresses");
    }

    fn decode(&mut self, packed: &[u8], _len: usize, output: &mut Vec<u8>) {
        huff::decompress_into(packed, output, &self.0).expect("huff decompresses");
    }
}

/// Level 0 on one thread, through the types that own their working memory.
pub struct KeptHuff(huff::Compressor, huff::Decompressor);

impl KeptHuff {
    pub fn new() -> Self {
        let options = huff::Options::new().threads(1);
        Self(huff::Compressor::new(&options).expect("the options agree"), huff::Decompressor::new(&options))
    }
}

impl Codec for KeptHuff {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        self.0.compress_into(input, packed).expect("huff compresses");
    }

    fn decode(&mut self, packed: &[u8], _len: usize, output: &mut Vec<u8>) {
        self.1.decompress_into(packed, output).expect("huff decompresses");
    }
}

/// Does each job twice at once, on threads that share no work: what the machine gives a second thread.
#[derive(Default)]
pub struct Twins(Vec<u8>);

impl Twins {
    fn both(&mut self, output: &mut Vec<u8>, job: impl Fn(&mut Huff, &mut Vec<u8>) + Sync) {
        self.0.clear();
        thread::scope(|scope| {
            scope.spawn(|| job(&mut Huff::new(0, 1), &mut self.0));
            job(&mut Huff::new(0, 1), output);
        });
    }
}

impl Codec for Twins {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        self.both(packed, |huff, packed| huff.encode(input, packed));
    }

    fn decode(&mut self, packed: &[u8], len: usize, output: &mut Vec<u8>) {
        self.both(output, |huff, output| huff.decode(packed, len, output));
    }
}

pub struct Memcpy;

impl Codec for Memcpy {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        packed.extend_from_slice(input);
    }

    fn decode(&mut self, packed: &[u8], _len: usize, output: &mut Vec<u8>) {
        output.extend_from_slice(packed);
    }
}

impl Codec for Pcodec {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        (self.compress)(input, packed);
    }

    fn decode(&mut self, packed: &[u8], _len: usize, output: &mut Vec<u8>) {
        (self.decompress)(packed, output);
    }
}

/// Pipes `input` through a command, and appends what that prints.
pub fn filter(line: &str, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let (program, arguments) = line.split_once(' ').context("a command has arguments")?;
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().with_context(|| program.to_owned())?;
    let (mut to, mut from) = child.stdin.take().zip(child.stdout.take()).context("both ends are pipes")?;
    thread::scope(|scope| {
        // A command that stops reading says why in its status.
        scope.spawn(move || to.write_all(input));
        from.read_to_end(output)
    })?;
    ensure!(child.wait()?.success(), "`{line}` failed");
    Ok(())
}

/// The xz command at level 6. It is slow enough for the pipes to matter little.
pub struct Xz;

impl Codec for Xz {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        filter("xz -6 -T1", input, packed).expect("xz compresses");
    }

    fn decode(&mut self, packed: &[u8], _len: usize, output: &mut Vec<u8>) {
        filter("xz -d -T1", packed, output).expect("xz decompresses");
    }
}

/// Lets C write after the end of `vec`. It gets the start and the size of the room, and says how much it used.
///
/// # Safety
/// `write` must have written as many bytes as it returns, unless that is more than the room.
unsafe fn append(vec: &mut Vec<u8>, write: impl FnOnce(*mut u8, usize) -> usize) -> usize {
    let spare = vec.spare_capacity_mut();
    let (room, len) = (spare.len(), write(spare.as_mut_ptr().cast(), spare.len()));
    // zstd's error codes and PivCo's are all near `usize::MAX`.
    assert!(len <= room, "a peer failed");
    // SAFETY: the caller vouches for these bytes.
    unsafe { vec.set_len(vec.len() + len) };
    len
}

/// The most that huff0 takes at once, and what both peers build one code for.
const PEER_BLOCK: usize = 128 << 10;
const TABLE_LOG: u32 = 11;
const WORKSPACE_WORDS: usize = 2048;

/// Writes each block after its size. `encode` appends a block, or nothing if it is to be stored.
fn encode_blocks(input: &[u8], packed: &mut Vec<u8>, mut encode: impl FnMut(&[u8], &mut Vec<u8>)) {
    for block in input.chunks(PEER_BLOCK) {
        packed.extend([0; 4]);
        let start = packed.len();
        encode(block, packed);
        if !(1..block.len()).contains(&(packed.len() - start)) {
            packed.truncate(start);
            packed.extend_from_slice(block);
        }
        let size = (packed.len() - start) as u32;
        packed[start - 4..start].copy_from_slice(&size.to_le_bytes());
    }
}

/// `decode` appends a block of the given length. A block of one byte is that byte repeated.
fn decode_blocks(
    mut packed: &[u8],
    len: usize,
    output: &mut Vec<u8>,
    mut decode: impl FnMut(&[u8], usize, &mut Vec<u8>),
) {
    assert!(output.capacity() >= len);
    while let Some((size, rest)) = packed.split_first_chunk() {
        let (block, block_len);
        (block, packed) = rest.split_at(u32::from_le_bytes(*size) as usize);
        block_len = PEER_BLOCK.min(len - output.len());
        match block {
            _ if block.len() == block_len => output.extend_from_slice(block),
            &[byte] => output.resize(output.len() + block_len, byte),
            _ => decode(block, block_len, output),
        }
    }
}

/// zstd's Huffman coder, with four streams and its assembly decoder.
pub struct Huff0 {
    workspace: Vec<u64>,
    decoding_table: Vec<u32>,
    /// 1 asks for the BMI2 code.
    flags: i32,
}

impl Huff0 {
    pub fn new() -> Self {
        #[cfg(target_arch = "x86_64")]
        let flags = i32::from(is_x86_feature_detected!("bmi2"));
        #[cfg(not(target_arch = "x86_64"))]
        let flags = 0;
        // The first entry states the table's capacity, 2^12.
        let mut decoding_table = vec![0; 1 + (1 << 12)];
        decoding_table[0] = 12 * 0x0100_0001;
        Self { workspace: vec![0; WORKSPACE_WORDS], decoding_table, flags }
    }
}

impl Codec for Huff0 {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        let (space, space_size) = (self.workspace.as_mut_ptr(), 8 * WORKSPACE_WORDS);
        encode_blocks(input, packed, |block, packed| {
            let (src, len, none) = (block.as_ptr(), block.len(), ptr::null_mut());
            // SAFETY: every pointer comes with the size of its buffer; the last table is optional.
            unsafe {
                append(packed, |dst, room| {
                    let no_table = ptr::null_mut();
                    HUF_compress4X_repeat(
                        dst, room, src, len, 255, TABLE_LOG, space, space_size, no_table, none, self.flags,
                    )
                });
            }
        });
    }

    fn decode(&mut self, packed: &[u8], len: usize, output: &mut Vec<u8>) {
        let (space, space_size) = (self.workspace.as_mut_ptr(), 8 * WORKSPACE_WORDS);
        let table = self.decoding_table.as_mut_ptr();
        decode_blocks(packed, len, output, |block, len, output| {
            // SAFETY: every pointer comes with the size of its buffer, and `output` has room for `len`.
            unsafe {
                append(output, |dst, _| {
                    HUF_decompress4X_hufOnly_wksp(
                        table,
                        dst,
                        len,
                        block.as_ptr(),
                        block.len(),
                        space,
                        space_size,
                        self.flags,
                    )
                });
            }
        });
    }
}

/// OpenZL's PivCo-Huffman. Its weights are written a byte each, so that it spends no time on a header.
pub struct PivCo {
    workspace: Vec<u64>,
    scratch: Vec<u8>,
    /// Chosen once: left to itself, each call would run CPUID, which is slow in a virtual machine.
    kernels: (*const c_void, *const c_void),
}

const PIVCO_BLOCK: usize = 32 << 10;

impl PivCo {
    /// It runs its best kernels, or those for AVX2 when huff does.
    pub fn new() -> Self {
        // SAFETY: these only compute sizes and pick tables; null asks for this processor's.
        let (size, best) = unsafe {
            let size = ZL_PivCoHuffmanEncode_scratchElements(PEER_BLOCK, PIVCO_BLOCK)
                .max(ZL_PivCoHuffmanDecode_scratchBytes(PEER_BLOCK, PIVCO_BLOCK));
            (size, (ZL_PivCoHuffmanEncode_select(ptr::null()), ZL_PivCoHuffmanDecode_select(ptr::null())))
        };
        let avx2 =
            ((&raw const ZL_PivCoHuffmanEncode_avx2).cast(), (&raw const ZL_PivCoHuffmanDecode_avx2).cast());
        let kernels = if huff::kernel() == "avx2" { avx2 } else { best };
        Self { workspace: vec![0; WORKSPACE_WORDS], scratch: vec![0; size], kernels }
    }
}

impl Codec for PivCo {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        let (space, space_size) = (self.workspace.as_mut_ptr(), 8 * WORKSPACE_WORDS);
        let (scratch, scratch_size) = (self.scratch.as_mut_ptr(), self.scratch.len());
        encode_blocks(input, packed, |block, packed| {
            let (src, len) = (block.as_ptr(), block.len());
            let (mut counts, mut last, mut table) = ([0; 256], 255, [0; 257]);
            // SAFETY: every pointer comes with the size of its buffer, or has room for 256 symbols. The
            // weights are those of a code for every byte of the block, which has two values or more.
            unsafe {
                if HIST_count_wksp(counts.as_mut_ptr(), &mut last, src, len, space, space_size) == len {
                    return packed.push(block[0]);
                }
                let log = HUF_buildCTable_wksp(
                    table.as_mut_ptr(),
                    counts.as_ptr(),
                    last,
                    TABLE_LOG,
                    space,
                    space_size,
                );
                assert!(HUF_isError(log) == 0);
                packed.push(last as u8);
                let start = packed.len();
                let lengths =
                    (0..=last).map(|symbol| HUF_getNbBitsFromCTable(table.as_ptr(), symbol) as usize);
                packed.extend(lengths.map(|length| if length == 0 { 0 } else { (log + 1 - length) as u8 }));
                let (weights, count) = (packed[start..].as_ptr(), last as usize + 1);
                append(packed, |dst, room| {
                    let (log, kernels) = (log as i32, self.kernels.0);
                    ZL_PivCoHuffman_encode(
                        dst,
                        room,
                        scratch,
                        scratch_size,
                        weights,
                        count,
                        log,
                        src,
                        len,
                        PIVCO_BLOCK,
                        kernels,
                    )
                });
            }
        });
    }

    fn decode(&mut self, packed: &[u8], len: usize, output: &mut Vec<u8>) {
        let (scratch, scratch_size) = (self.scratch.as_mut_ptr(), self.scratch.len());
        decode_blocks(packed, len, output, |block, len, output| {
            let (weights, bits) = block[1..].split_at(usize::from(block[0]) + 1);
            let (weights, count, src, size) = (weights.as_ptr(), weights.len(), bits.as_ptr(), bits.len());
            // SAFETY: every pointer comes with the size of its buffer, and `output` has room for `len`.
            unsafe {
                append(output, |dst, _| {
                    let kernels = self.kernels.1;
                    let good = ZL_PivCoHuffman_decode(
                        dst,
                        len,
                        scratch,
                        scratch_size,
                        weights,
                        count,
                        src,
                        size,
                        PIVCO_BLOCK,
                        kernels,
                    );
                    if good { len } else { usize::MAX }
                });
            }
        });
    }
}

/// zstd's library in one call, with the checksum that its command line adds.
pub struct Zstd(*mut zstd_sys::ZSTD_CCtx, *mut zstd_sys::ZSTD_DCtx);

impl Zstd {
    pub fn new(level: i32) -> Self {
        use zstd_sys::ZSTD_cParameter::{ZSTD_c_checksumFlag, ZSTD_c_compressionLevel};
        // SAFETY: the contexts are checked before use, and freed only on drop.
        unsafe {
            let contexts = Self(zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx());
            assert!(!contexts.0.is_null() && !contexts.1.is_null());
            zstd_sys::ZSTD_CCtx_setParameter(contexts.0, ZSTD_c_compressionLevel, level);
            zstd_sys::ZSTD_CCtx_setParameter(contexts.0, ZSTD_c_checksumFlag, 1);
            contexts
        }
    }
}

impl Codec for Zstd {
    fn encode(&mut self, input: &[u8], packed: &mut Vec<u8>) {
        let src = input.as_ptr().cast();
        // SAFETY: both pointers come with the size of their buffers.
        unsafe {
            append(packed, |dst, room| zstd_sys::ZSTD_compress2(self.0, dst.cast(), room, src, input.len()))
        };
    }

    fn decode(&mut self, packed: &[u8], _len: usize, output: &mut Vec<u8>) {
        let src = packed.as_ptr().cast();
        // SAFETY: both pointers come with the size of their buffers.
        unsafe {
            append(output, |dst, room| {
                zstd_sys::ZSTD_decompressDCtx(self.1, dst.cast(), room, src, packed.len())
            })
        };
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: both were made by `new` and are not used again.
        unsafe {
            zstd_sys::ZSTD_freeCCtx(self.0);
            zstd_sys::ZSTD_freeDCtx(self.1);
        }
    }
}
