//! The fields that records and indexes are made of, and the checks over them.

use std::io::{self, BufRead};

use twox_hash::XxHash3_64;

use crate::Error;
use crate::error::Damage;
use crate::wire::{put_varint, read_varint};

/// Recovery tries every offset of a damaged stretch: with two bytes it would be fooled every few megabytes.
pub(super) const CHECK_BYTES: usize = 3;

/// The checksum of a chunk's decoded bytes. Seeding it with their position ties them to that place.
pub(crate) fn checksum(bytes: &[u8], position: u64) -> u32 {
    XxHash3_64::oneshot_with_seed(position, bytes) as u32
}

pub(super) fn check(bytes: &[u8]) -> [u8; CHECK_BYTES] {
    let [a, b, c, _] = checksum(bytes, 0).to_le_bytes();
    [a, b, c]
}

/// An end mark closes with its length as a varint in reverse, so that it can be found from behind.
pub(super) fn put_end_length(out: &mut Vec<u8>) {
    let len = out.len();
    put_varint(out, len as u64);
    out[len..].reverse();
}

/// Why a record could not be read.
pub(super) enum Fault {
    Io(io::Error),
    Cut,
    UnknownKind(u8),
    Damage(Damage),
}

impl From<Damage> for Fault {
    fn from(damage: Damage) -> Self {
        Self::Damage(damage)
    }
}

impl Fault {
    /// The error for a record that starts at `start`, of which `len` bytes were read.
    pub fn at(self, start: u64, len: usize) -> Error {
        match self {
            Self::Io(error) => Error::Read(error),
            Self::Cut => Error::Truncated { offset: start + len as u64 },
            Self::UnknownKind(kind) => Error::UnknownChunkKind { kind, offset: start },
            Self::Damage(damage) => damage.at(start),
        }
    }
}

/// Reads the fields of a record, and keeps their bytes for its check.
pub(super) struct Fields<'a, R> {
    input: &'a mut R,
    seen: &'a mut Vec<u8>,
}

impl<'a, R: BufRead> Fields<'a, R> {
    /// `seen` is replaced with the bytes that are taken from `input`.
    pub fn new(input: &'a mut R, seen: &'a mut Vec<u8>) -> Self {
        seen.clear();
        Self { input, seen }
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = crate::input::peek(self.input).map_err(Fault::Io)?.ok_or(Fault::Cut)?;
            self.input.consume(1);
            self.seen.push(*byte);
        }
        Ok(bytes)
    }

    pub fn varint(&mut self) -> Result<u64, Fault> {
        read_varint(|| self.bytes().map(|[byte]| byte))
    }

    pub fn verify_check(&mut self, damage: Damage) -> Result<(), Fault> {
        let expected = check(self.seen);
        if self.bytes()? == expected { Ok(()) } else { Err(damage.into()) }
    }

    pub fn verify_end_length(&mut self) -> Result<(), Fault> {
        let mut whole = self.seen.clone();
        put_end_length(&mut whole);
        while self.seen.len() < whole.len() {
            self.bytes::<1>()?;
        }
        if *self.seen == whole { Ok(()) } else { Err(Damage("the end mark misstates its length").into()) }
    }
}
