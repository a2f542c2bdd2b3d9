//! Hands one input to the library, and words what comes back.

use std::io::Write;

use huff::{Compressor, Decompressor, Error, Options, Recovery};

use super::plan::Job;
use super::request::{Action, Request};
use super::{origin, pass_through};
use crate::cli::files::input::Input;
use crate::cli::report::diagnosis;
use crate::cli::report::numbers::counted;

/// What the library made of one input.
pub struct Coded {
    pub written: u64,
    /// What was lost or left over, a line each.
    pub shortfalls: Vec<String>,
}

/// Keeps its working memory from one file to the next.
pub struct Coder<'a> {
    request: &'a Request,
    engine: Engine,
}

enum Engine {
    Compressor(Compressor),
    Decompressor(Decompressor),
}

impl<'a> Coder<'a> {
    /// `options` are the request's, but for the threads.
    pub fn new(request: &'a Request, options: &Options) -> Result<Self, Error> {
        let engine = match request.action {
            Action::Compress { .. } => Engine::Compressor(Compressor::new(options)?),
            _ => Engine::Decompressor(Decompressor::new(options)),
        };
        Ok(Self { request, engine })
    }

    pub fn code(
        &mut self,
        job: &Job,
        input: &mut Input,
        sink: &mut (dyn Write + Send),
        is_for_stdout: bool,
    ) -> anyhow::Result<Coded> {
        self.call_library(input, sink, is_for_stdout).or_else(|error| match error {
            Error::TrailingBytes { .. } => Ok(Coded {
                written: 0,
                shortfalls: vec![format!("{error}; all that precedes them was written")],
            }),
            Error::Write(error) => Err(diagnosis::of_writing(&job.output, error)),
            Error::OutOfMemory => {
                let need = match &self.engine {
                    Engine::Compressor(compressor) => compressor.memory_needed(),
                    Engine::Decompressor(decompressor) => decompressor.memory_needed(),
                };
                let has_lower_level = matches!(self.request.action, Action::Compress { level: 1.., .. });
                Err(diagnosis::of_memory(&job.input, need, has_lower_level))
            }
            _ if self.request.action == Action::Recover => Err(diagnosis::of_content(&job.input, error)),
            _ => Err(diagnosis::of_decoding(&job.input, error)),
        })
    }

    fn call_library(
        &mut self,
        input: &mut Input,
        sink: &mut (dyn Write + Send),
        is_for_stdout: bool,
    ) -> Result<Coded, Error> {
        let written = match (&mut self.engine, self.request.action) {
            (Engine::Compressor(compressor), _) => {
                if self.request.handling.name {
                    compressor.set_gzip_origin(origin::of(input));
                }
                compressor.compress_stream(input, sink)?.compressed_bytes
            }
            (Engine::Decompressor(decompressor), Action::Recover) => {
                let recovery = decompressor.recover(input, sink)?;
                return Ok(Coded { written: recovery.written_bytes, shortfalls: losses(&recovery) });
            }
            (Engine::Decompressor(decompressor), Action::Extract(range)) => {
                decompressor.decompress_range(input, sink, range.bounds())?
            }
            (Engine::Decompressor(decompressor), Action::Decompress { passes_through: true })
                if is_for_stdout =>
            {
                pass_through::copy_or(input, sink, |input, sink| {
                    decompressor.decompress_stream(input, sink).map(|summary| summary.original_bytes)
                })?
            }
            (Engine::Decompressor(decompressor), _) => {
                decompressor.decompress_stream(input, sink)?.original_bytes
            }
        };
        Ok(Coded { written, shortfalls: Vec::new() })
    }
}

/// In the order of the output. The ranges are written as `--range` takes them.
fn losses(recovery: &Recovery) -> Vec<String> {
    let lost = recovery.lost.iter().map(|it| (it.end, format!("lost bytes {it:?}, written as zeros")));
    let unverified = recovery.unverified.iter().map(|it| {
        (it.end, format!("bytes {it:?} are unverified, since their gzip member is cut or damaged"))
    });
    let gaps = recovery.gaps.iter().map(|&at| (at, format!("an unknown amount may be missing at byte {at}")));
    let mut placed: Vec<_> = lost.chain(unverified).chain(gaps).collect();
    placed.sort_by_key(|(end, _)| *end);
    let mut lines: Vec<_> = placed.into_iter().map(|(_, line)| line).collect();
    if recovery.end_lost && recovery.gaps.is_empty() {
        lines.push(format!(
            "the end of a frame is missing, so more may be lost; {} written",
            counted(recovery.written_bytes, "byte")
        ));
    }
    if lines.is_empty() && recovery.damaged {
        lines.push("is damaged or has bytes left over, but no data was found missing".into());
    }
    lines
}
