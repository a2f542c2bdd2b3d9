//! A reader that counts the symbols that pass through it.

use std::io::{self, Read};

use huff::code::{ByteCounter, Weights};

use super::unicode::{NotText, TextDecoder};
use super::{Alphabet, BYTES_REMEDY};
use crate::cli::explain::symbol::Symbol;

pub struct Tally<R> {
    input: R,
    counter: Counter,
    /// Kept here because whoever reads from the tally may reword an I/O error.
    fault: Option<NotText>,
}

enum Counter {
    Bytes(ByteCounter),
    /// A count for every code point. That is 9 MB of zeroed pages, of which a text touches a few.
    Chars(TextDecoder, Vec<u64>),
}

impl<R> Tally<R> {
    pub fn new(input: R, alphabet: Alphabet) -> Self {
        let counter = match alphabet {
            Alphabet::Bytes => Counter::Bytes(ByteCounter::new()),
            Alphabet::Chars => Counter::Chars(TextDecoder::default(), vec![0; char::MAX as usize + 1]),
        };
        Self { input, counter, fault: None }
    }

    /// The counts, if both the counting and the reading that led to `outcome` went well.
    pub fn finish<T>(self, outcome: anyhow::Result<T>) -> anyhow::Result<(Weights<Symbol>, T)> {
        if let Some(fault) = self.fault {
            return Err(fault.with_remedy(BYTES_REMEDY));
        }
        let outcome = outcome?;
        let weights = match self.counter {
            Counter::Bytes(counter) => {
                Weights::new(counter.weights().iter().map(|(&byte, count)| (Symbol::Byte(byte), count)))
            }
            Counter::Chars(decoder, mut counts) => {
                decoder
                    .finish(|found| counts[found as usize] += 1)
                    .map_err(|fault| fault.with_remedy(BYTES_REMEDY))?;
                let seen = ('\0'..=char::MAX).filter(|&character| counts[character as usize] > 0);
                Weights::new(seen.map(|character| (Symbol::Char(character), counts[character as usize])))
            }
        };
        Ok((weights?, outcome))
    }
}

impl<R: Read> Read for Tally<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        match &mut self.counter {
            Counter::Bytes(counter) => counter.add(&buffer[..length]),
            Counter::Chars(decoder, counts) => {
                if let Err(fault) = decoder.feed(&buffer[..length], |found| counts[found as usize] += 1) {
                    self.fault.get_or_insert(fault);
                    return Err(io::ErrorKind::InvalidData.into());
                }
            }
        }
        Ok(length)
    }
}
