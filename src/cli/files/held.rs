//! An output that is held in memory until its turn comes.

use std::io::{self, ErrorKind, Write};

use super::page::{PAGE, to_page};

/// Room for what a small file compresses to, and for what most decompress to.
const MOST_BYTES: usize = 2 << 20;

/// It starts on a page, and refuses to grow large.
#[derive(Default)]
pub struct Held {
    memory: Vec<u8>,
    start: usize,
}

impl Held {
    pub fn bytes(&self) -> &[u8] {
        &self.memory[self.start..]
    }

    /// Whether it had room for `bytes`.
    fn takes(&mut self, bytes: &[u8]) -> bool {
        let len = self.bytes().len() + bytes.len();
        if len > MOST_BYTES {
            return false;
        }
        if self.start + len > self.memory.capacity() {
            let mut memory = Vec::new();
            if memory.try_reserve_exact(len.next_power_of_two() + PAGE).is_err() {
                return false;
            }
            let start = to_page(&memory);
            memory.resize(start, 0);
            memory.extend_from_slice(self.bytes());
            *self = Self { memory, start };
        }
        self.memory.extend_from_slice(bytes);
        true
    }
}

/// Holds what it is given while there is room. Then it waits for its turn, and hands all on to the stream.
pub struct Holder<Stream, Wait> {
    stream: Stream,
    /// False if the turn will never come.
    await_turn: Wait,
    /// Nothing, once the turn has come.
    held: Option<Held>,
}

impl<Stream: Write, Wait: Fn() -> bool> Holder<Stream, Wait> {
    pub fn new(stream: Stream, await_turn: Wait) -> Self {
        Self { stream, await_turn, held: Some(Held::default()) }
    }

    /// What the stream is still due.
    pub fn into_held(self) -> Held {
        self.held.unwrap_or_default()
    }
}

impl<Stream: Write, Wait: Fn() -> bool> Write for Holder<Stream, Wait> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(held) = &mut self.held {
            if held.takes(bytes) {
                return Ok(bytes.len());
            }
            if !(self.await_turn)() {
                return Err(ErrorKind::BrokenPipe.into());
            }
        }
        self.held.take().map_or(Ok(()), |held| self.stream.write_all(held.bytes()))?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn data(len: usize) -> Vec<u8> {
        Vec::from_iter((0..len).map(|at| (at % 251) as u8))
    }

    #[test]
    fn it_keeps_its_bytes_on_a_page_as_it_grows_and_sends_none_out_of_turn() {
        let (mut sent, data) = (Vec::new(), data(MOST_BYTES));
        let mut holder = Holder::new(&mut sent, || false);
        data.chunks(100_000).for_each(|piece| holder.write_all(piece).unwrap());
        assert!(holder.write(&[0]).is_err());
        let held = holder.into_held();
        assert!(held.bytes() == data && to_page(held.bytes()) == 0 && sent.is_empty());
    }

    #[test]
    fn past_its_limit_it_sends_everything_in_order() {
        let (mut sent, data) = (Vec::new(), data(2 * MOST_BYTES));
        let mut holder = Holder::new(&mut sent, || true);
        data.chunks(100_000).for_each(|piece| holder.write_all(piece).unwrap());
        assert!(holder.into_held().bytes().is_empty() && sent == data);
    }
}
