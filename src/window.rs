//! The part of the input that recovery may still come back to.

use std::io::Read;

use crate::Error;

pub(crate) struct Window<R> {
    input: R,
    bytes: Vec<u8>,
    start: u64,
    ended: bool,
}

impl<R: Read> Window<R> {
    /// How much to read at a time.
    const STRIDE: usize = 1 << 18;

    pub fn new(input: R) -> Self {
        Self { input, bytes: Vec::new(), start: 0, ended: false }
    }

    /// The bytes from `at` on: at least `len`, unless the input ends first.
    pub fn bytes_from(&mut self, at: u64, len: usize) -> Result<&[u8], Error> {
        let from = (at - self.start) as usize;
        if !self.ended && self.bytes.len() < from + len {
            let wanted = from + len - self.bytes.len() + Self::STRIDE;
            let got =
                self.input.by_ref().take(wanted as u64).read_to_end(&mut self.bytes).map_err(Error::Read)?;
            self.ended = got < wanted;
        }
        Ok(self.bytes.get(from..).unwrap_or_default())
    }

    pub fn forget_before(&mut self, at: u64) {
        let len = ((at - self.start) as usize).min(self.bytes.len());
        // Waiting until most of it can go keeps the moving linear.
        if len > Self::STRIDE && len > self.bytes.len() / 2 {
            self.bytes.drain(..len);
            self.start += len as u64;
        }
    }
}
