//! Measures huff beside its peers, in memory, and prints Markdown tables. docs/benchmarks.md has the method.

mod chart;
mod codecs;
mod commands;
mod ffi;
mod race;
mod tables;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

#[derive(Parser)]
#[command(about = "Measures huff beside huff0, PivCo and zstd, and verifies every round trip")]
struct Arguments {
    /// A folder of files to measure
    folder: PathBuf,
    /// Print only these tables
    #[arg(long, value_delimiter = ',')]
    only: Vec<Table>,
    /// Measure only these levels
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..=9))]
    levels: Vec<u8>,
    /// Rounds at level 0; slower levels take fewer
    #[arg(long, default_value_t = 21, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Draw size against speed for the levels into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
    /// The huff binary, to time whole commands as well; they need pigz and zstd
    #[arg(long, required_if_eq("only", "commands"))]
    binary: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Table {
    /// Level 0 beside huff0, PivCo and memcpy
    Coders,
    /// Two threads beside one
    Threads,
    /// Inputs of 1 KiB and 64 KiB
    Small,
    /// An input beside one ten times as large
    Large,
    /// Detecting numbers beside not doing so
    Detection,
    /// The levels beside zstd's
    Levels,
    /// Whole commands beside pigz, zstd and a copy
    Commands,
}

pub struct File {
    name: String,
    bytes: Vec<u8>,
}

fn main() -> Result<()> {
    let Arguments { folder, only, levels, rounds, chart, binary } = Arguments::parse();
    let mut files = Vec::new();
    for entry in fs::read_dir(&folder).with_context(|| folder.display().to_string())? {
        let (name, path) = entry.map(|entry| (entry.file_name().display().to_string(), entry.path()))?;
        if path.is_file() {
            files.push(File { bytes: fs::read(path).with_context(|| name.clone())?, name });
        }
    }
    files.retain(|file| !file.bytes.is_empty());
    files.sort_by(|a, b| a.name.cmp(&b.name));
    ensure!(!files.is_empty(), "{}: no files with anything in them", folder.display());

    println!("huff's kernel: {}", huff::kernel());
    let rounds = usize::from(rounds);
    for table in Table::value_variants().iter().filter(|table| only.is_empty() || only.contains(table)) {
        match table {
            Table::Coders => tables::coders(&files, rounds)?,
            Table::Threads => tables::threads(&files, rounds)?,
            Table::Small => tables::small(&files, rounds)?,
            Table::Large => tables::large(&files, rounds)?,
            Table::Detection => tables::detection(&files, rounds)?,
            Table::Commands => {
                binary.iter().try_for_each(|huff| commands::commands(&files, huff, rounds.div_ceil(2)))?
            }
            Table::Levels => {
                let points = tables::levels(&files, &levels, rounds)?;
                if let Some(path) = &chart {
                    fs::write(path, chart::draw(&points)).with_context(|| path.display().to_string())?;
                }
            }
        }
    }
    Ok(())
}
