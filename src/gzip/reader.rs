//! Reads gzip as others write it: any number of members, with zeros between or after them.

use std::io::{self, BufRead, Read, Write};
use std::ops::Range;

use flate2::bufread::GzDecoder;

use super::MAGIC;
use crate::error::Damage;
use crate::input::{self, peek};
use crate::{Error, Format, Options, Summary};

/// Large enough that inflating seldom has to stop and save its window.
const COPY_BUFFER: usize = 256 << 10;

pub(crate) struct Reader<R> {
    /// `None` only while it changes.
    state: Option<State<R>>,
    summary: Summary,
}

enum State<R> {
    Between(Tracked<R>),
    Within(Box<GzDecoder<Tracked<R>>>),
}

impl<R: BufRead> Reader<R> {
    pub fn new(input: R) -> Self {
        let input = Tracked { input, put_back: &[], offset: 0, ended: false, failed: false };
        Self { state: Some(State::Between(input)), summary: Summary::new(Format::Gzip) }
    }

    pub fn summary(&self) -> Summary {
        self.summary.clone()
    }

    /// Returns 0 only at the end of all members. `buffer` must not be empty.
    pub fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        loop {
            match self.read_in_member(buffer)? {
                Some(0) => {}
                len => return Ok(len.unwrap_or(0)),
            }
        }
    }

    /// Writes the bytes `range` of the original, and returns how many. It reads on to the end of the member
    /// in which the range ends, to verify it.
    pub fn copy_to(
        &mut self,
        output: &mut dyn Write,
        range: &Range<u64>,
        options: &Options,
    ) -> Result<u64, Error> {
        let (mut buffer, mut written) = (vec![0; COPY_BUFFER], 0);
        let mut position = 0;
        loop {
            // The input comes in small pieces, and a write for each would cost as much as inflating it.
            let mut filled = 0;
            let last_read = loop {
                match self.read_in_member(&mut buffer[filled..]) {
                    Ok(Some(len)) if len > 0 && filled + len < COPY_BUFFER => filled += len,
                    other => break other,
                }
            }?;
            filled += last_read.unwrap_or(0);
            let wanted = input::clip(&buffer[..filled], position, range);
            (position, written) = (position + filled as u64, written + wanted.len() as u64);
            options.check_decoded_size(written)?;
            output.write_all(wanted).map_err(Error::Write)?;
            if last_read.is_none_or(|len| len == 0 && position >= range.end) {
                return Ok(written);
            }
        }
    }

    pub fn append_to(&mut self, output: &mut Vec<u8>, options: &Options) -> Result<(), Error> {
        let mut buffer = vec![0; COPY_BUFFER / 4];
        while let len @ 1.. = self.read(&mut buffer)? {
            options.check_decoded_size(self.summary.original_bytes)?;
            output.try_reserve(len).map_err(|_| Error::OutOfMemory)?;
            output.extend_from_slice(&buffer[..len]);
        }
        Ok(())
    }

    /// `Some(0)` is the verified end of a member, and `None` the end of them all.
    fn read_in_member(&mut self, buffer: &mut [u8]) -> Result<Option<usize>, Error> {
        let mut member = match self.state.take() {
            Some(State::Within(member)) => member,
            Some(State::Between(mut input)) => {
                if !self.find_member(&mut input)? {
                    return Ok(None);
                }
                self.summary.frames += 1;
                Box::new(GzDecoder::new(input))
            }
            None => return Ok(None),
        };
        let len = member.read(buffer).map_err(|error| member.get_ref().explain(error))?;
        self.summary.original_bytes += len as u64;
        self.summary.compressed_bytes = member.get_ref().offset;
        self.state = Some(if len == 0 { State::Between(member.into_inner()) } else { State::Within(member) });
        Ok(Some(len))
    }

    /// Moves to the start of the next member, if there is one.
    fn find_member(&mut self, input: &mut Tracked<R>) -> Result<bool, Error> {
        let end_of_data = input.offset;
        while peek(input).map_err(Error::Read)? == Some(0) {
            let zeros = input.fill_buf().map_err(Error::Read)?.iter().take_while(|&&byte| byte == 0).count();
            input.consume(zeros);
        }
        let mut magic = [0; MAGIC.len()];
        let len = input::read_up_to(input, &mut magic).map_err(Error::Read)?;
        match &magic[..len] {
            [] => self.summary.compressed_bytes = input.offset,
            magic if magic == MAGIC => (input.put_back, input.offset) = (&MAGIC, input.offset - len as u64),
            magic if MAGIC.starts_with(magic) => return Err(Error::Truncated { offset: input.offset }),
            magic if end_of_data == 0 => return Err(input::foreign(magic)),
            _ => return Err(Error::TrailingBytes { offset: end_of_data }),
        }
        Ok(len > 0)
    }
}

/// Remembers what happened to the input, because flate2's errors do not tell a bad disk from bad data.
struct Tracked<R> {
    input: R,
    put_back: &'static [u8],
    offset: u64,
    ended: bool,
    failed: bool,
}

impl<R> Tracked<R> {
    fn explain(&self, error: io::Error) -> Error {
        if self.failed {
            Error::Read(error)
        } else if self.ended {
            Error::Truncated { offset: self.offset }
        } else {
            Damage("the gzip data is invalid or fails its checksum").at(self.offset)
        }
    }
}

impl<R: BufRead> BufRead for Tracked<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.put_back.is_empty() || self.ended {
            return Ok(self.put_back);
        }
        self.ended = peek(&mut self.input).inspect_err(|_| self.failed = true)?.is_none();
        if self.ended { Ok(&[]) } else { self.input.fill_buf() }
    }

    fn consume(&mut self, len: usize) {
        self.offset += len as u64;
        match self.put_back {
            [] => self.input.consume(len),
            bytes => self.put_back = bytes.get(len..).unwrap_or_default(),
        }
    }
}

impl<R: BufRead> Read for Tracked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
