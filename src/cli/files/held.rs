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
}

impl Write for Held {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.bytes().len() + bytes.len();
        if len > MOST_BYTES {
            return Err(ErrorKind::OutOfMemory.into());
        }
        if self.start + len > self.memory.capacity() {
            let mut memory = Vec::new();
            memory.try_reserve_exact(len.next_power_of_two() + PAGE)?;
            let start = to_page(&memory);
            memory.resize(start, 0);
            memory.extend_from_slice(self.bytes());
            *self = Self { memory, start };
        }
        self.memory.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn it_keeps_its_bytes_on_a_page_as_it_grows_and_stops_at_its_limit() {
    let (mut held, data) = (Held::default(), Vec::from_iter((0..MOST_BYTES).map(|at| (at % 251) as u8)));
    data.chunks(100_000).for_each(|piece| held.write_all(piece).unwrap());
    assert!(held.write(&[0]).is_err());
    assert!(held.bytes() == data && to_page(held.bytes()) == 0);
}
