//! Decompressing one input after another, in whichever format each turns out to be.

use std::io::{self, Read, Seek, Write};
use std::ops::{Bound, Range, RangeBounds};
use std::{fmt, mem};

use super::unpacker::{Past, Unpacker};
use crate::error::Error;
use crate::frame;
use crate::gzip;
use crate::io::buffer::Buffer;
use crate::io::input;
use crate::io::output::{self, flushed};
use crate::io::window::{STRIDE, Window};
use crate::memory::Need;
use crate::model::Finding;
use crate::options::{Format, Options};
use crate::recovery::{Recovery, Sink};
use crate::summary::{ChunkKind, Summary};

const EVERYTHING: Range<u64> = 0..u64::MAX;

/// Decompresses one input after another, and keeps its working memory from call to call.
///
/// Each call does what the function of the same name would, whatever came before it, errors included.
///
/// ```
/// let options = huff::Options::new();
/// let mut decompressor = huff::Decompressor::new(&options);
/// for message in ["tick tock tick tock", "ABRACADABRA"] {
///     let packed = huff::compress(message.as_bytes(), &options)?;
///     assert_eq!(decompressor.decompress(&packed)?, message.as_bytes());
/// }
/// # Ok::<(), huff::Error>(())
/// ```
#[derive(Default)]
pub struct Decompressor {
    unpacker: Unpacker,
    gzip: Option<Box<Inflating>>,
}

/// The memory for gzip.
#[derive(Default)]
struct Inflating {
    reader: gzip::Reader,
    read: Buffer,
    decoded: Buffer,
}

impl Decompressor {
    /// No memory is taken yet.
    pub fn new(options: &Options) -> Self {
        Self { unpacker: Unpacker::new(options), gzip: None }
    }

    /// As [`decompress`](crate::decompress).
    pub fn decompress(&mut self, input: &[u8]) -> Result<Vec<u8>, Error> {
        let mut output = Vec::new();
        self.decompress_into(input, &mut output).map(|()| output)
    }

    /// As [`decompress_into`](crate::decompress_into).
    pub fn decompress_into(&mut self, mut input: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        let start = output.len();
        let outcome = match input::format_of(&mut input)? {
            Format::Huff => self.unpacker.unpack_to_vec(input, output),
            Format::Gzip => output::append(output, |output| {
                let options = self.unpacker.options.clone();
                self.inflate(|buffer| Window::new(input, buffer), output, &EVERYTHING, &options).map(drop)
            }),
        };
        if !matches!(outcome, Ok(()) | Err(Error::TrailingBytes { .. })) {
            output.truncate(start);
        }
        outcome
    }

    /// As [`decompress_to_slice`](crate::decompress_to_slice).
    pub fn decompress_to_slice(&mut self, mut input: &[u8], mut output: &mut [u8]) -> Result<usize, Error> {
        let cap = self.unpacker.options.max_decoded_size.unwrap_or(u64::MAX).min(output.len() as u64);
        match input::format_of(&mut input)? {
            Format::Huff => self.unpacker.unpack_to_slice(input, output, cap),
            Format::Gzip => {
                let options = Options::new().max_decoded_size(cap);
                let len =
                    self.inflate(|buffer| Window::new(input, buffer), &mut output, &EVERYTHING, &options)?;
                Ok(len as usize)
            }
        }
    }

    /// As [`decompress_stream`](crate::decompress_stream).
    pub fn decompress_stream(
        &mut self,
        input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<Summary, Error> {
        let (mut input, options) = (input::buffered(input), self.unpacker.options.clone());
        let outcome = match input::format_of(&mut input)? {
            Format::Huff => {
                let mut reader = frame::Reader::default();
                let outcome = self.unpacker.unpack_stream(
                    (&mut reader, &mut input),
                    |reader, input, _| reader.next_chunk(input),
                    |_, _| Ok(None),
                    &EVERYTHING,
                    &mut output,
                );
                outcome.map(|_| reader.summary().clone())
            }
            Format::Gzip => self
                .inflate(|buffer| Window::after(input, buffer), &mut output, &EVERYTHING, &options)
                .map(|_| self.gzip_summary()),
        };
        flushed(outcome, output)
    }

    /// As [`decompress_range`](crate::decompress_range).
    pub fn decompress_range(
        &mut self,
        mut input: impl Read + Seek + Send,
        mut output: impl Write + Send,
        range: impl RangeBounds<u64>,
    ) -> Result<u64, Error> {
        let (range, extent) = (half_open(range), input::extent(&mut input)?);
        let (mut input, options) = (input::buffered(input), self.unpacker.options.clone());
        if input::format_of(&mut input)? == Format::Gzip {
            let outcome = self.inflate(|buffer| Window::after(input, buffer), &mut output, &range, &options);
            return flushed(outcome, output);
        }
        let mut landmarks = frame::Landmarks::default();
        let mut reader = match extent {
            Some(extent) if range.start > 0 => {
                frame::reader_near(&mut input, extent, &mut landmarks, range.start)?
            }
            _ => frame::Reader::default(),
        };
        let mut passed = false;
        let next_chunk = |reader: &mut frame::Reader, input: &mut _, past: &mut Past| {
            while !passed && let Some(chunk) = reader.next_chunk(input)? {
                passed = chunk.range().end >= range.end;
                if chunk.range().end > range.start && !range.is_empty() {
                    return Ok(Some(chunk));
                }
                if chunk.has_copies() && extent.is_none() {
                    // There will be no way back to it.
                    let payload = reader.take_payload(input, &chunk)?;
                    past.get_or_insert_default().pass(chunk.site(), &payload, &options)?;
                } else {
                    reader.skip_payload(input, &chunk, extent.map(|(_, len)| len))?;
                }
            }
            Ok(None)
        };
        let fetch = |input: &mut _, position| {
            extent.map_or(Ok(None), |(base, _)| frame::fetch_lender(input, base, &mut landmarks, position))
        };
        flushed(
            self.unpacker.unpack_stream((&mut reader, &mut input), next_chunk, fetch, &range, &mut output),
            output,
        )
    }

    /// As [`recover`](crate::recover).
    pub fn recover(&mut self, input: impl Read + Send, output: impl Write + Send) -> Result<Recovery, Error> {
        let (mut window, options) = (Window::new(input, Buffer::default()), self.unpacker.options.clone());
        let mut sink = Sink { output, options: &options, report: Recovery::default() };
        let outcome = if gzip::is_worth_recovering(window.bytes_from(0, 3)?) {
            self.unpacker.claim.raise_to(Need::to_inflate()).and_then(|()| gzip::recover(window, &mut sink))
        } else {
            frame::recover(window, &mut sink, &mut self.unpacker.claim)
        };
        flushed(outcome.map(|()| sink.report), sink.output)
    }

    /// As [`inspect`](crate::inspect), but gzip is decoded no further than
    /// [`max_decoded_size`](Options::max_decoded_size) allows. For huff data nothing is decoded, so no cap applies.
    pub fn inspect(&mut self, input: impl Read + Seek) -> Result<Summary, Error> {
        self.survey(input, None)
    }

    /// As [`inspect`](Self::inspect), and also says what arrays and tables were found in the first chunk of
    /// each of those kinds. Those chunks are decoded, and one that is damaged is passed over.
    ///
    /// ```
    /// let text = String::from_iter((0..5000).map(|n| format!("{n},{}.5\n", n * n % 997)));
    /// let packed = huff::compress(text.as_bytes(), &huff::Options::new().level(3))?;
    /// let (_, findings) = huff::Decompressor::default().describe(std::io::Cursor::new(packed))?;
    /// assert_eq!((findings[0].kind, findings[0].columns.len()), (huff::ChunkKind::Table, 2));
    /// # Ok::<(), huff::Error>(())
    /// ```
    pub fn describe(&mut self, input: impl Read + Seek) -> Result<(Summary, Vec<Finding>), Error> {
        let mut findings = Vec::new();
        self.survey(input, Some(&mut findings)).map(|summary| (summary, findings))
    }

    fn survey(
        &mut self,
        mut input: impl Read + Seek,
        mut findings: Option<&mut Vec<Finding>>,
    ) -> Result<Summary, Error> {
        let input_len = input::extent(&mut input)?.map(|(_, len)| len);
        let (mut input, options) = (input::buffered(input), self.unpacker.options.clone());
        let (outcome, mut summary) = match input::format_of(&mut input)? {
            Format::Huff => {
                let mut reader = frame::Reader::default();
                let mut unseen = Vec::from_iter(ChunkKind::ALL.into_iter().filter(|kind| kind.has_parts()));
                let mut skip_all = || {
                    while let Some(chunk) = reader.next_chunk(&mut input)? {
                        self.unpacker.foresee(&chunk);
                        match findings.as_deref_mut() {
                            Some(findings)
                                if unseen.contains(&chunk.header.kind)
                                    && options.check_decoded_size(chunk.header.size as u64).is_ok() =>
                            {
                                unseen.retain(|&kind| kind != chunk.header.kind);
                                findings.extend(
                                    self.unpacker.describe(&chunk, |payload| {
                                        reader.read_payload(&mut input, payload)
                                    })?,
                                );
                            }
                            _ if chunk.has_copies() => reader.skim_payload(&mut input, &chunk, input_len)?,
                            _ => reader.skip_payload(&mut input, &chunk, input_len)?,
                        }
                    }
                    Ok(())
                };
                (skip_all(), reader.summary().clone())
            }
            Format::Gzip => {
                let outcome = self.inflate(
                    |buffer| Window::after(input, buffer),
                    &mut io::sink(),
                    &EVERYTHING,
                    &options,
                );
                (outcome.map(drop), self.gzip_summary())
            }
        };
        match outcome {
            Err(Error::TrailingBytes { .. }) => summary.trailing_bytes = true,
            other => other?,
        }
        Ok(summary)
    }

    /// After [`Error::OutOfMemory`], about how many bytes of working memory one thread would have needed.
    /// That is enough for any chunk that it has met. To count in those further on, [`inspect`](Self::inspect) the
    /// input first.
    pub fn memory_needed(&self) -> u64 {
        self.unpacker.claim.asked_beside_the_old()
    }

    pub(super) fn set_options(&mut self, options: &Options) {
        self.unpacker.set_options(options);
    }

    pub(super) fn is_light(&mut self) -> bool {
        self.unpacker.is_light()
    }

    fn inflate<R: Read>(
        &mut self,
        open: impl FnOnce(Buffer) -> Window<R>,
        output: &mut dyn Write,
        range: &Range<u64>,
        options: &Options,
    ) -> Result<u64, Error> {
        self.unpacker.claim.raise_to(Need::to_inflate())?;
        let Inflating { reader, read, decoded } = &mut **self.gzip.get_or_insert_default();
        read.at_least(STRIDE);
        let mut window = open(mem::take(read));
        reader.restart_at(0);
        let outcome = reader.copy(&mut window, decoded.at_least(gzip::COPY_BUFFER), output, range, options);
        *read = window.into_buffer();
        outcome
    }

    fn gzip_summary(&self) -> Summary {
        self.gzip.as_ref().map(|gzip| gzip.reader.summary().clone()).unwrap_or_default()
    }
}

impl fmt::Debug for Decompressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompressor").field("options", &self.unpacker.options).finish_non_exhaustive()
    }
}

fn half_open(range: impl RangeBounds<u64>) -> Range<u64> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
        Bound::Unbounded => EVERYTHING.start,
    };
    let end = match range.end_bound() {
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => EVERYTHING.end,
    };
    start..end.max(start)
}
