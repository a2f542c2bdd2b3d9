//! Sends chunks through the pipeline into a container.

use std::io::{Read, Write};
use std::ops::Range;
use std::sync::OnceLock;

use super::container::{Container, Packed};
use super::cut;
use super::verify::Verifier;
use crate::copies::{self, Finder, Plan, Site};
use crate::error::Error;
use crate::frame;
use crate::gzip;
use crate::io::buffer::Buffer;
use crate::io::input::read_up_to;
use crate::io::output;
use crate::memory::{self, Claim, Need};
use crate::model;
use crate::options::{Format, Options};
use crate::pipeline::Next;
use crate::summary::ChunkKind;
use crate::workspace::Workspace;

/// A stream gets a whole chunk's buffer only once it has proved this long. Clearing the first huge page
/// of such a buffer takes longer than compressing a small file.
const FIRST_READ: usize = 256 << 10;

/// Its options must have been checked for compressing.
pub(super) type Packer = Workspace<Worker, Job, Finder>;

/// What comes after a slice of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequel {
    /// More of it, which may belong to the last chunk. So what is too short for a whole one is left over.
    More,
    /// Perhaps more, but all so far is to be written.
    Flush,
    End,
}

/// A thread's scratch space.
#[derive(Default)]
pub(super) struct Worker {
    encoder: model::Encoder,
    deflater: Option<Box<gzip::Deflater>>,
    verifier: Option<Box<Verifier>>,
}

#[derive(Default)]
pub(super) struct Job {
    /// Where the chunk is: in the caller's slice if there is one, and else in `buffer`.
    chunk: Range<usize>,
    buffer: Buffer,
    position: u64,
    ends_input: bool,
    /// Its copies, if the options ask for such.
    plan: Option<(Site, Plan)>,
    packed: Packed,
}

impl Options {
    /// How many threads are used to compress an input of `len` bytes or more; and so, how many inputs of up
    /// to `len` bytes can be compressed side by side, each by a [`Compressor`](crate::Compressor) with one
    /// thread. It is what [`threads`](Self::threads) asks for, as far as memory allows, and at least 1.
    pub fn threads_for_compressing(&self, len: u64) -> usize {
        let chunk_size = Container::chunk_size(self);
        // Inputs side by side each have a finder. The threads of one input share theirs, which leaves room to spare.
        let finder = if self.copies() { Finder::memory(len, chunk_size, self) } else { 0 };
        let len = len.min(chunk_size as u64) as usize;
        let need =
            need_for_chunk(len, self).with_buffer(if len < FIRST_READ { FIRST_READ } else { chunk_size });
        memory::threads_that_fit(self.threads_wanted(), need.total_among_others().saturating_add(finder))
    }
}

impl Packer {
    pub fn threads(&self) -> usize {
        count_once(&self.threads, &self.options)
    }

    pub fn memory_needed(&self) -> u64 {
        self.claim.asked()
    }

    /// Appends `input` to `output` as all of `container`. After an error `output` is as it was.
    pub fn pack_whole(
        &mut self,
        input: &[u8],
        mut container: Container,
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let start = output.len();
        let outcome = self.pack_in_place(input, &mut container, output).and_then(|rest| {
            output::append(output, |output| {
                self.pack_slice(rest, Sequel::End, &mut container, output)?;
                container.finish(output).map(drop)
            })
        });
        outcome.inspect_err(|_| output.truncate(start))
    }

    /// Writes `input` to the front of `output` as all of `container`, and returns how much that took.
    pub fn pack_to_slice(
        &mut self,
        input: &[u8],
        mut container: Container,
        mut output: &mut [u8],
    ) -> Result<usize, Error> {
        let room = output.len();
        let outcome = self.pack_slice(input, Sequel::End, &mut container, &mut output);
        match outcome.and_then(|()| container.finish(&mut output)) {
            Ok(_) => Ok(room - output.len()),
            Err(Error::Write(_)) => Err(Error::NoRoom { room }),
            Err(error) => Err(error),
        }
    }

    /// Encodes chunks straight into `output`, if one thread is all there is and while there is spare capacity
    /// for the worst case. Returns the rest of the input.
    fn pack_in_place<'a>(
        &mut self,
        mut input: &'a [u8],
        container: &mut Container,
        output: &mut Vec<u8>,
    ) -> Result<&'a [u8], Error> {
        let (chunk_size, options) = (Container::chunk_size(&self.options), &self.options);
        let Container::Huff(writer) = container else { return Ok(input) };
        if options.copies() || (input.len() > chunk_size && self.threads() > 1) {
            return Ok(input);
        }
        while !input.is_empty() {
            let chunk = &input[..cut::next_chunk(input, options)];
            let need = need_for_chunk(chunk.len(), options);
            if output.capacity() - output.len() < need.payload + frame::Writer::most_overhead(1) {
                break;
            }
            self.claim.raise_to(need)?;
            let position = writer.position();
            let checksum = frame::checksum(chunk, position);
            let encode = |out: &mut _| self.pipeline.own_worker().encode(chunk, position, options, out);
            writer.encode_chunk(output, chunk, checksum, encode)?;
            input = &input[chunk.len()..];
        }
        Ok(input)
    }

    pub fn pack_slice(
        &mut self,
        input: &[u8],
        sequel: Sequel,
        container: &mut Container,
        output: &mut (impl Write + Send),
    ) -> Result<(), Error> {
        let (chunk_size, mut at) = (Container::chunk_size(&self.options), 0);
        let read = |job: &mut Job, _: &mut Claim, options: &Options| {
            let is_short = input.len() - at < chunk_size;
            let len =
                if is_short && sequel == Sequel::More { 0 } else { cut::next_chunk(&input[at..], options) };
            (job.chunk, job.ends_input) = (at..at + len, is_short && sequel == Sequel::End);
            at = job.chunk.end;
            Ok(at < input.len())
        };
        self.pack(Some(input), read, container, output)
    }

    pub fn pack_stream(
        &mut self,
        mut input: &mut (dyn Read + Send),
        container: &mut Container,
        mut output: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        // What was read past the cut of the last chunk.
        let (chunk_size, mut carried) = (Container::chunk_size(&self.options), Vec::new());
        let read = |job: &mut Job, claim: &mut Claim, options: &Options| {
            let (mut len, need) = (carried.len(), need_for_chunk(chunk_size, options));
            claim.foresee(need.with_buffer(chunk_size));
            if len > 0 {
                claim.grow(&mut job.buffer, chunk_size, need)?[..len].copy_from_slice(&carried);
            } else if job.buffer.len() < chunk_size {
                len = read_up_to(&mut input, claim.grow(&mut job.buffer, FIRST_READ, need)?)
                    .map_err(Error::Read)?;
            }
            if len == FIRST_READ && job.buffer.len() < chunk_size {
                let first = std::mem::take(&mut job.buffer);
                claim.grow(&mut job.buffer, chunk_size, need)?[..len].copy_from_slice(&first[..len]);
            }
            if let Some(rest) = job.buffer.get_mut(len..chunk_size) {
                len += read_up_to(&mut input, rest).map_err(Error::Read)?;
            }
            let (chunk, after) = job.buffer[..len].split_at(cut::next_chunk(&job.buffer[..len], options));
            carried.clear();
            carried.try_reserve_exact(after.len()).map_err(|_| Error::OutOfMemory)?;
            carried.extend_from_slice(after);
            (job.chunk, job.ends_input) = (0..chunk.len(), len < chunk_size);
            Ok(!job.ends_input)
        };
        self.pack(None, read, container, &mut output)
    }

    /// `read` puts the next chunk in place, and says whether more may follow.
    fn pack(
        &mut self,
        slice: Option<&[u8]>,
        mut read: impl FnMut(&mut Job, &mut Claim, &Options) -> Result<bool, Error> + Send,
        container: &mut Container,
        output: &mut (impl Write + Send),
    ) -> Result<(), Error> {
        let Self { options, threads, pipeline, jobs, claim, past } = self;
        let (mut position, mut has_more) = (container.position(), true);
        pipeline.run(
            jobs,
            || count_once(threads, options),
            |job| {
                // A terminal gives more after an end of file, so there must be no read after a short one.
                if !has_more {
                    return Ok(Next::End);
                }
                has_more = read(job, claim, options)?;
                if job.chunk.is_empty() {
                    return Ok(Next::End);
                }
                let need = need_for_chunk(job.chunk.len(), options);
                let need = if slice.is_some() { need } else { need.with_buffer(job.buffer.len()) };
                // What smaller inputs left behind may be all that is in the way.
                claim.raise_to(need).or_else(|_| {
                    pipeline.free_workers();
                    job.packed = Packed::default();
                    claim.raise_to(need)
                })?;
                job.packed.payload.clear();
                job.packed.payload.try_reserve_exact(need.payload).map_err(|_| Error::OutOfMemory)?;
                (job.position, job.plan) = (position, None);
                if options.copies() {
                    let chunk = &slice.unwrap_or(&job.buffer)[job.chunk.clone()];
                    let (size, checksum) = (chunk.len(), frame::checksum(chunk, position));
                    let len = slice.map_or(if has_more { u64::MAX } else { position + size as u64 }, |it| {
                        position + it.len() as u64
                    });
                    let finder = Finder::memory(len, Container::chunk_size(options), options);
                    claim.foresee(Need { parts: need.parts.saturating_add(finder), ..need });
                    let site = Site { offset: 0, frame: 0, position, size, checksum };
                    job.plan = Some((site, past.get_or_insert_default().plan(chunk, site, options)?));
                }
                position += job.chunk.len() as u64;
                Ok(Next::job(has_more))
            },
            |worker, job| worker.work(job, slice, options),
            |job| {
                let chunk = &slice.unwrap_or(&job.buffer)[job.chunk.clone()];
                container.write(chunk, &job.packed, job.ends_input, output).map_err(Error::Write)?;
                // The end of the container follows the last chunk at once, and can share its write.
                if job.ends_input { Ok(()) } else { output.flush().map_err(Error::Write) }
            },
        )
    }
}

fn count_once(threads: &OnceLock<usize>, options: &Options) -> usize {
    *threads.get_or_init(|| options.threads_for_compressing(u64::MAX))
}

fn need_for_chunk(len: usize, options: &Options) -> Need {
    let need = Need::to_compress(len, options);
    let verifier = Verifier::need(len, options, need.parts > 0);
    Need {
        payload: need.payload + if options.copies() { copies::MOST_OVERHEAD } else { 0 },
        worker: need.worker + verifier.buffer + verifier.worker,
        parts: need.parts + verifier.parts,
        ..need
    }
}

impl Worker {
    fn work(&mut self, job: &mut Job, slice: Option<&[u8]>, options: &Options) -> Result<(), Error> {
        let (chunk, packed) = (&slice.unwrap_or(&job.buffer)[job.chunk.clone()], &mut job.packed);
        match (options.format, job.plan.take()) {
            (_, Some((site, plan))) => {
                (packed.kind, packed.checksum) = (Some(ChunkKind::Copies), site.checksum);
                self.encode_copies(chunk, (site, &plan), options, &mut packed.payload)?;
            }
            (Format::Huff, None) => {
                packed.checksum = frame::checksum(chunk, job.position);
                packed.kind = Some(self.encode(chunk, job.position, options, &mut packed.payload)?);
            }
            (Format::Gzip, None) => {
                packed.checksum = crc32fast::hash(chunk);
                let deflater = self.deflater.get_or_insert_default();
                deflater.deflate(chunk, options.level, job.ends_input, &mut packed.payload);
                #[cfg(test)]
                super::verify::tests::spoil(chunk, &mut packed.payload);
                if options.verify && !self.verifier().inflates_to(chunk, &packed.payload, job.ends_input) {
                    return Err(Error::FailedVerification { position: job.position });
                }
            }
        }
        Ok(())
    }

    /// Appends the payload of the chunk at `position` to `out`.
    fn encode(
        &mut self,
        chunk: &[u8],
        position: u64,
        options: &Options,
        out: &mut Vec<u8>,
    ) -> Result<ChunkKind, Error> {
        let start = out.len();
        let kind = self.encoder.encode(chunk, options, memory::has_room, out)?;
        #[cfg(test)]
        super::verify::tests::spoil(chunk, &mut out[start..]);
        if options.verify && !self.verifier().decodes_to(chunk, kind, &out[start..], options)? {
            return Err(Error::FailedVerification { position });
        }
        Ok(kind)
    }

    /// Writes the payload of a chunk with copies to `out`, which is empty.
    fn encode_copies(
        &mut self,
        chunk: &[u8],
        (site, plan): (Site, &Plan),
        options: &Options,
        out: &mut Vec<u8>,
    ) -> Result<(), Error> {
        out.extend_from_slice(&plan.opening);
        if !plan.rest.is_empty() {
            // The finder's memory grows, so what was claimed for the models at first may be gone.
            memory::ensure(Need::to_compress(plan.rest.len(), options).worker)?;
            out.push(0);
            let kind = self.encoder.encode(&plan.rest, options, memory::has_room, out)?;
            out[plan.opening.len()] = kind.byte();
            if kind == ChunkKind::Stored {
                out.truncate(plan.opening.len() + 1);
                out.extend_from_slice(&plan.rest);
            }
        }
        #[cfg(test)]
        super::verify::tests::spoil(chunk, out);
        if options.verify && !self.verifier().assembles_to(chunk, plan.sources(site, out, options))? {
            return Err(Error::FailedVerification { position: site.position });
        }
        Ok(())
    }

    fn verifier(&mut self) -> &mut Verifier {
        self.verifier.get_or_insert_default()
    }
}
