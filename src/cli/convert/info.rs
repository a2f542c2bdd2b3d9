//! `huff info`: sizes and make-up, from the headers and the first chunk of numbers, of a table and of records.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use huff::{ChunkKind, Decompressor, Finding, FoundColumn, Options};
use indicatif::BinaryBytes;
use serde::Serialize;

use super::inputs::{Inputs, Wanted};
use super::listing::Listing;
use super::reading;
use crate::cli::arguments::Info;
use crate::cli::files::input::Input;
use crate::cli::files::stream;
use crate::cli::formats::{self, Description};
use crate::cli::place::Place;
use crate::cli::report::diagnosis;
use crate::cli::report::numbers::{counted, grouped};
use crate::cli::report::{self, Reporter, Status, Verbosity};

/// An archive may hold hundreds of arrays.
const MOST_FINDINGS: usize = 5;

/// Records may have thousands.
const MOST_COLUMNS: usize = 20;

pub fn run(arguments: Info) -> anyhow::Result<Status> {
    let mut reporter = Reporter::new(if arguments.verbose { Verbosity::Verbose } else { Verbosity::Normal });
    let mut records = Vec::new();
    let mut separator = "";
    let options = Options::new().threads(arguments.threads());
    let inputs = Inputs::new("info", arguments.paths, arguments.selection)?;
    let sources = inputs.gather(Wanted::Compressed);
    let has_rows = arguments.prefers_rows && !arguments.json && sources.iter().flatten().count() > 1;
    let (mut listing, wants_findings) = (Listing::default(), !arguments.json && !has_rows);
    let read = |decompressor: &mut _, place: &_| inspect(decompressor, place, wants_findings);
    reading::run(&sources, &options, read, |outcome| {
        let Ok((place, description)) = outcome.inspect_err(|remark| reporter.remark(remark)) else {
            return Ok(());
        };
        if arguments.json {
            records.push(Record::new(place, &description));
        } else if has_rows {
            stream::print(listing.add(place, &description).as_bytes())?;
        } else {
            let findings = describe_findings(&description.findings, arguments.verbose);
            let lines = [describe(place, &description), findings].concat();
            stream::print(format!("{separator}{}\n", lines.join("\n")).as_bytes())?;
            separator = "\n";
        }
        if description.summary.trailing_bytes {
            reporter.shortfall(place, "unknown bytes follow the compressed data, and are not counted");
        }
        Ok(())
    })?;
    if arguments.json {
        stream::print(format!("{}\n", serde_json::to_string_pretty(&records)?).as_bytes())?;
    } else if let Some(total) = listing.total() {
        stream::print(total.as_bytes())?;
    }
    Ok(reporter.status())
}

fn inspect(
    decompressor: &mut Decompressor,
    place: &Place,
    wants_findings: bool,
) -> anyhow::Result<Description> {
    let mut input = Input::open(place, None)?;
    input.refuse_terminal()?;
    formats::describe(decompressor, &mut input, wants_findings)
        .map_err(|error| diagnosis::of_decoding(place, error))
}

fn describe(place: &Place, Description { format, summary, .. }: &Description) -> Vec<String> {
    let (original, compressed) = (summary.original_bytes, summary.compressed_bytes);
    let size = |bytes| match bytes {
        0..1024 => counted(bytes, "byte"),
        _ => format!("{} ({} bytes)", BinaryBytes(bytes), grouped(bytes)),
    };
    let mut lines = vec![
        place.to_string(),
        format!("  format      {format}"),
        format!("  original    {}", size(original)),
        format!("  compressed  {}", size(compressed)),
    ];
    if let Some(share) = report::percent(compressed, original) {
        lines.push(format!("  ratio       {:.2} ({share:.1}% of the original)", 100.0 / share));
    }
    let frames = match format.as_str() {
        "gzip" => "members",
        "xz" | "bzip2" => "streams",
        _ => "frames",
    };
    lines.push(format!("  {frames:<12}{}", grouped(summary.frames)));
    if format != "huff" {
        return lines;
    }
    lines.extend(
        summary.reference_bytes.map(|bytes| format!("  reference   {}, needed as --patch-from", size(bytes))),
    );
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

/// Each sort of array or table once; or, to `list_all`, every one with its sizes and columns.
fn describe_findings(findings: &[Finding], list_all: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for Finding { kind, what, original_bytes, compressed_bytes, columns, .. } in findings {
        let line = format!("  found       {kind}: {what}");
        if !list_all {
            lines.extend((lines.len() < MOST_FINDINGS && !lines.contains(&line)).then_some(line));
            continue;
        }
        lines.push(line);
        lines.push(format!(
            "              {} -> {}",
            BinaryBytes(*original_bytes),
            BinaryBytes(*compressed_bytes)
        ));
        if *kind == ChunkKind::Records {
            lines.extend(largest_columns(columns));
            continue;
        }
        lines.extend((!columns.is_empty()).then(|| format!("    {:<10}{:>9}  type", "column", "bytes")));
        lines.extend(columns.iter().map(|column| {
            let (first, last) = (column.numbers.start + 1, column.numbers.end);
            let numbers = if first == last { first.to_string() } else { format!("{first}-{last}") };
            format!("    {numbers:<10}{:>9}  {}", grouped(column.compressed_bytes), column.what)
        }));
    }
    lines
}

fn largest_columns(columns: &[FoundColumn]) -> Vec<String> {
    let mut columns = Vec::from_iter(columns);
    columns.sort_by_key(|column| Reverse(column.compressed_bytes));
    let (listed, others) = columns.split_at(columns.len().min(MOST_COLUMNS));
    let line = |bytes: &str, what: &str, label: &str| {
        format!("    {bytes:>9}  {what:<24} {label}").trim_end().to_owned()
    };
    let mut lines = vec![line("bytes", "type", "after")];
    lines.extend(
        listed.iter().map(|column| line(&grouped(column.compressed_bytes), &column.what, &column.label)),
    );
    if !others.is_empty() {
        let bytes: u64 = others.iter().map(|column| column.compressed_bytes).sum();
        lines.push(line(&grouped(bytes), &counted(others.len() as u64, "smaller column"), ""));
    }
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
    /// Only for a patch.
    #[serde(skip_serializing_if = "Option::is_none")]
    reference_bytes: Option<u64>,
    kinds: BTreeMap<String, KindRecord>,
}

#[derive(Serialize)]
struct KindRecord {
    chunks: u64,
    original_bytes: u64,
    compressed_bytes: u64,
}

impl Record {
    fn new(place: &Place, Description { format, summary, .. }: &Description) -> Self {
        let kinds = summary.kinds().map(|(kind, tally)| {
            let huff::Tally { chunks, original_bytes, compressed_bytes, .. } = tally;
            (kind.to_string(), KindRecord { chunks, original_bytes, compressed_bytes })
        });
        Self {
            file: place.path().map_or("-".into(), |path| path.to_string_lossy().into_owned()),
            format: format.clone(),
            original_bytes: summary.original_bytes,
            compressed_bytes: summary.compressed_bytes,
            frames: summary.frames,
            chunks: summary.chunks(),
            reference_bytes: summary.reference_bytes,
            kinds: kinds.collect(),
        }
    }
}
