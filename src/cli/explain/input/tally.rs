//! A reader that counts the symbols that pass through it.

use std::io::{self, Read};

use huff::code::{ByteCounter, Weights};

use super::alphabet::{Alphabet, BYTES_REMEDY};
use super::runs::RunCounter;
use super::unicode::{NotText, TextDecoder};
use crate::cli::explain::symbol::Symbol;

pub struct Tally<R> {
    input: R,
    counter: Counter,
    /// Kept here because whoever reads from the tally may reword an I/O error.
    fault: Option<anyhow::Error>,
}

enum Counter {
    Bytes(ByteCounter),
    /// A count for every code point. That is 9 MB of zeroed pages, of which a text touches a few.
    Chars(TextDecoder, Vec<u64>),
    ByteRuns(RunCounter),
    TextRuns(TextDecoder, RunCounter),
}

fn not_text(fault: NotText) -> anyhow::Error {
    fault.with_remedy(BYTES_REMEDY)
}

impl Counter {
    fn add(&mut self, bytes: &[u8]) -> anyhow::Result<()> {
        match self {
            Self::Bytes(counter) => {
                counter.add(bytes);
                Ok(())
            }
            Self::Chars(decoder, counts) => {
                decoder.feed(bytes, |found| counts[found as usize] += 1).map_err(not_text)
            }
            Self::ByteRuns(runs) => {
                bytes.iter().for_each(|&byte| runs.add_byte(byte));
                runs.check_size()
            }
            Self::TextRuns(decoder, runs) => {
                decoder.feed(bytes, |found| runs.add_character(found)).map_err(not_text)?;
                runs.check_size()
            }
        }
    }

    fn finish(self) -> anyhow::Result<Vec<(Symbol, u64)>> {
        match self {
            Self::Bytes(counter) => {
                Ok(counter.weights().iter().map(|(&byte, count)| (Symbol::Byte(byte), count)).collect())
            }
            Self::Chars(decoder, mut counts) => {
                decoder.finish(|found| counts[found as usize] += 1).map_err(not_text)?;
                let seen = ('\0'..=char::MAX).filter(|&character| counts[character as usize] > 0);
                Ok(seen.map(|character| (Symbol::Char(character), counts[character as usize])).collect())
            }
            Self::ByteRuns(runs) => runs.finish(),
            Self::TextRuns(decoder, mut runs) => {
                decoder.finish(|found| runs.add_character(found)).map_err(not_text)?;
                runs.finish()
            }
        }
    }
}

impl<R> Tally<R> {
    /// Counts `block` symbols at a time.
    pub fn new(input: R, alphabet: Alphabet, block: usize) -> Self {
        let counter = match (alphabet, block) {
            (Alphabet::Bytes, 1) => Counter::Bytes(ByteCounter::new()),
            (Alphabet::Chars, 1) => Counter::Chars(TextDecoder::default(), vec![0; char::MAX as usize + 1]),
            (Alphabet::Bytes, _) => Counter::ByteRuns(RunCounter::new(alphabet, block)),
            _ => Counter::TextRuns(TextDecoder::default(), RunCounter::new(alphabet, block)),
        };
        Self { input, counter, fault: None }
    }

    /// The counts, if both the counting and the reading that led to `outcome` went well.
    pub fn finish<T>(self, outcome: anyhow::Result<T>) -> anyhow::Result<(Weights<Symbol>, T)> {
        let outcome = self.fault.map_or(outcome, Err)?;
        Ok((Weights::new(self.counter.finish()?)?, outcome))
    }
}

impl<R: Read> Read for Tally<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        if let Err(fault) = self.counter.add(&buffer[..length]) {
            self.fault.get_or_insert(fault);
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(length)
    }
}
