//! `huff info`: sizes and make-up, from the headers alone.

use std::collections::BTreeMap;

use huff::{Format, Summary};
use indicatif::BinaryBytes;
use serde::Serialize;

use super::inputs::{Inputs, Source, Wanted};
use crate::cli::arguments::Info;
use crate::cli::files::input::Input;
use crate::cli::files::stream;
use crate::cli::place::Place;
use crate::cli::report::diagnosis;
use crate::cli::report::numbers::{counted, grouped};
use crate::cli::report::{self, Reporter, Status, Verbosity};

pub fn run(arguments: Info) -> anyhow::Result<Status> {
    let mut reporter = Reporter::new(if arguments.verbose { Verbosity::Verbose } else { Verbosity::Normal });
    let mut records = Vec::new();
    let mut separator = "";
    for source in Inputs::new("info", arguments.paths, arguments.selection)?.gather(Wanted::Compressed) {
        let (summary, place) = match source.and_then(|Source { place, .. }| Ok((inspect(&place)?, place))) {
            Ok(found) => found,
            Err(remark) => {
                reporter.remark(&remark);
                continue;
            }
        };
        if arguments.json {
            records.push(Record::new(&place, &summary));
        } else {
            stream::print(format!("{separator}{}\n", describe(&place, &summary).join("\n")).as_bytes())?;
            separator = "\n";
        }
        if summary.trailing_bytes {
            reporter.shortfall(&place, "unknown bytes follow the compressed data, and are not counted");
        }
    }
    if arguments.json {
        stream::print(format!("{}\n", serde_json::to_string_pretty(&records)?).as_bytes())?;
    }
    Ok(reporter.status())
}

fn inspect(place: &Place) -> anyhow::Result<Summary> {
    let mut input = Input::open(place, None)?;
    input.refuse_terminal()?;
    huff::inspect(&mut input).map_err(|error| diagnosis::of_decoding(place, error))
}

fn describe(place: &Place, summary: &Summary) -> Vec<String> {
    let (original, compressed) = (summary.original_bytes, summary.compressed_bytes);
    let size = |bytes| match bytes {
        0..1024 => counted(bytes, "byte"),
        _ => format!("{} ({} bytes)", BinaryBytes(bytes), grouped(bytes)),
    };
    let mut lines = vec![
        place.to_string(),
        format!("  format      {}", summary.format),
        format!("  original    {}", size(original)),
        format!("  compressed  {}", size(compressed)),
    ];
    if let Some(share) = report::percent(compressed, original) {
        lines.push(format!("  ratio       {:.2} ({share:.1}% of the original)", 100.0 / share));
    }
    if summary.format == Format::Gzip {
        lines.push(format!("  members     {}", grouped(summary.frames)));
        return lines;
    }
    lines.push(format!("  frames      {}", grouped(summary.frames)));
    lines.push(format!("  chunks      {}", grouped(summary.chunks())));
    lines.extend(summary.kinds().map(|(kind, tally)| {
        let saved = report::percent(
            tally.original_bytes.saturating_sub(tally.compressed_bytes),
            tally.original_bytes,
        );
        format!(
            "    {:<10}{}, {} -> {}, saving {:.1}%",
            kind.to_string(),
            counted(tally.chunks, "chunk"),
            BinaryBytes(tally.original_bytes),
            BinaryBytes(tally.compressed_bytes),
            saved.unwrap_or(0.0)
        )
    }));
    lines
}

/// The names of these fields are JSON keys, which scripts rely on.
#[derive(Serialize)]
struct Record {
    file: String,
    format: String,
    original_bytes: u64,
    compressed_bytes: u64,
    frames: u64,
    chunks: u64,
    kinds: BTreeMap<String, KindRecord>,
}

#[derive(Serialize)]
struct KindRecord {
    chunks: u64,
    original_bytes: u64,
    compressed_bytes: u64,
}

impl Record {
    fn new(place: &Place, summary: &Summary) -> Self {
        let kinds = summary.kinds().map(|(kind, tally)| {
            let huff::Tally { chunks, original_bytes, compressed_bytes, .. } = tally;
            (kind.to_string(), KindRecord { chunks, original_bytes, compressed_bytes })
        });
        Self {
            file: place.path().map_or("-".into(), |path| path.to_string_lossy().into_owned()),
            format: summary.format.to_string(),
            original_bytes: summary.original_bytes,
            compressed_bytes: summary.compressed_bytes,
            frames: summary.frames,
            chunks: summary.chunks(),
            kinds: kinds.collect(),
        }
    }
}
