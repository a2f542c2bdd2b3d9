//! The grammar of the command line, with its help texts.

use std::path::PathBuf;
use std::sync::LazyLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};
use huff::{Format, Width};

use super::level::Level;
use super::range::ByteRange;
use super::window;
use super::{environment, examples};
use crate::cli::explain;
use crate::cli::report::Verbosity;

pub static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} ({} kernel)", env!("CARGO_PKG_VERSION"), huff::kernel()));

/// A fast Huffman compressor that also shows how prefix codes work
#[derive(Parser)]
#[command(name = "huff", bin_name = "huff", version = VERSION.as_str(), after_help = examples::OVERVIEW)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(override_usage = "huff <COMMAND> [OPTIONS]\n       huff [-d|-t|-l] [OPTIONS] [FILE]...")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub short: Short,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compress files, or stdin
    #[command(after_help = examples::COMPRESS)]
    #[command(
        override_usage = "huff compress [OPTIONS] [IN] [OUT]\n       huff compress [OPTIONS] -m|-r IN..."
    )]
    Compress(Compress),
    /// Restore files, or stdin, from huff, gzip, zstd, xz or bzip2
    #[command(after_help = examples::DECOMPRESS)]
    #[command(
        override_usage = "huff decompress [OPTIONS] [IN] [OUT]\n       huff decompress [OPTIONS] -m|-r IN..."
    )]
    Decompress(Decompress),
    /// Decode and verify compressed files, writing nothing
    #[command(after_help = examples::TEST)]
    Test(Test),
    /// Show the sizes and make-up of compressed files
    #[command(after_help = examples::INFO)]
    Info(Info),
    #[command(flatten)]
    Explain(explain::Command),
    /// Print a completion script for a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = examples::MAN)]
    Man,
}

#[derive(Args)]
pub struct Short {
    /// With no command, each is compressed; - or none is stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Decompress each FILE, as 'huff decompress -m' does
    #[arg(short = 'd', long, alias = "uncompress")]
    pub decompress: bool,
    /// Verify each FILE, as 'huff test' does
    #[arg(short = 't', long, conflicts_with_all = ONLY_FOR_WRITING)]
    pub test: bool,
    /// Describe each FILE, as 'huff info' does
    #[arg(short = 'l', long, conflicts_with_all = ONLY_FOR_WRITING, conflicts_with = "test")]
    pub list: bool,
    /// With -l, print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub packing: Packing,
    #[command(flatten)]
    pub unpacking: Unpacking,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub handling: Handling,
}

/// Beside `-t` or `-l`, these would be asked for and not done.
const ONLY_FOR_WRITING: [&str; 6] = ["remove", "output", "output_dir", "range", "recover", "pass_through"];

#[derive(Args)]
pub struct Compress {
    /// IN, then OUT; - is stdin or stdout. IN alone writes IN.huff
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub packing: Packing,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub handling: Handling,
}

#[derive(Args)]
pub struct Decompress {
    /// IN, then OUT; - is stdin or stdout. IN alone drops its suffix
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub unpacking: Unpacking,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub handling: Handling,
    #[command(flatten)]
    pub ignored: Ignored,
}

/// What zstd needs to decompress, and huff does not.
#[derive(Args, Default)]
pub struct Ignored {
    #[arg(long, hide = true, num_args = 0..=1, require_equals = true, value_parser = window::parse)]
    long: Option<Option<u64>>,
}

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    pub ignored: Ignored,
    /// Compressed files; - or none is stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub struct Info {
    /// Compressed files; - or none is stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Print a JSON array with one object a file
    #[arg(long)]
    pub json: bool,
    /// List the columns of tables and records, and the files that -r skips
    #[arg(short = 'v', long)]
    pub verbose: bool,
    #[command(flatten)]
    pub selection: Selection,
    /// `-l` gives several files a row each.
    #[arg(skip)]
    pub prefers_rows: bool,
    /// Only `-l` takes `-T`.
    #[arg(skip)]
    pub threads: Option<usize>,
}

impl Info {
    pub fn threads(&self) -> usize {
        self.threads.or_else(|| environment::threads(Verbosity::Normal)).unwrap_or(0)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Compressing")]
pub struct Packing {
    #[command(flatten)]
    pub level: Level,
    /// huff (the default) or gzip, which OUT.gz implies
    #[arg(long, hide_possible_values = true)]
    #[arg(value_parser = one_of(&[("huff", Format::Huff), ("gzip", Format::Gzip)]))]
    pub format: Option<Format>,
    /// Bytes per number in arrays: auto, 1 (off), 2, 3, 4 or 8
    #[arg(long, default_value = "auto", hide_default_value = true, hide_possible_values = true)]
    #[arg(value_parser = one_of(WIDTHS))]
    pub width: Width,
    /// Count every byte, and use the optimal code for each MiB
    #[arg(long)]
    pub exact: bool,
    /// Never split tables, JSON, logs or other text into columns
    #[arg(long)]
    pub no_tables: bool,
    /// Decode each chunk as it is made, and compare; --rm does too
    #[arg(long)]
    pub verify: bool,
    /// Decode gzip, zstd, xz, bzip2 or huff first: a.gz becomes a.huff
    #[arg(long)]
    pub recompress: bool,
    /// Find repeats up to SIZE back; 256M if none is given
    #[arg(long, value_name = "SIZE", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = window::DEFAULT, value_parser = window::parse)]
    pub long: Option<u64>,
    /// Cut chunks by content, so that rsync has little to send
    #[arg(long)]
    pub rsyncable: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Decompressing")]
pub struct Unpacking {
    /// Only these bytes, as in 10..20, ..4K or 2G..
    #[arg(long, value_name = "START..END", conflicts_with = "recover")]
    pub range: Option<ByteRange>,
    /// Carry on past damage, and say what is lost
    #[arg(long)]
    pub recover: bool,
    /// To stdout, copy what is not compressed
    #[arg(long, conflicts_with_all = ["range", "recover"])]
    pub pass_through: bool,
    /// Write every zero, and leave no holes in a file
    #[arg(long)]
    pub no_sparse: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Inputs")]
pub struct Selection {
    /// Take every FILE as an input, and walk folders
    #[arg(short = 'r', long)]
    pub recursive: bool,
    /// More inputs, one a line; - is stdin
    #[arg(long = "files-from", value_name = "LIST", value_hint = ValueHint::FilePath)]
    pub lists: Vec<PathBuf>,
    /// Zero bytes end the names in LIST, as from find -print0
    #[arg(long, requires = "lists")]
    pub null: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Outputs")]
pub struct Handling {
    /// Take every FILE as an input
    #[arg(short = 'm', help_heading = "Inputs")]
    pub many: bool,
    /// Write to stdout
    #[arg(short = 'c', long = "stdout", alias = "to-stdout")]
    pub to_stdout: bool,
    /// The output of a single input, or a folder for it
    #[arg(short = 'o', long, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    pub output: Option<PathBuf>,
    /// Put the outputs in DIR; -r mirrors folders there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["output", "to_stdout"])]
    pub output_dir: Option<PathBuf>,
    /// Replace OUT; allow compressed data at a terminal
    #[arg(short = 'f', long)]
    pub force: bool,
    /// Keep IN (the default), even if --rm is given
    #[arg(short = 'k', long)]
    pub keep: bool,
    /// Remove IN once OUT is safely on disk
    #[arg(long = "rm")]
    pub remove: bool,
    /// gzip: store the name and time, or restore them
    #[arg(short = 'N', long)]
    pub name: bool,
    /// gzip: store and restore neither (the default)
    #[arg(short = 'n', long, overrides_with = "name")]
    no_name: bool,
    /// With no command and no file, huff runs under another program, such as tar, which owns the terminal.
    #[arg(skip)]
    pub is_filter: bool,
    /// As `gzip`, huff leaves a `.gz` alone, so that `gzip *` can be run twice.
    #[arg(skip)]
    pub spares_gzip_files: bool,
}

#[derive(Args)]
pub struct Running {
    /// Make a patch against the file OLD, or open one
    #[arg(long, value_name = "OLD", value_hint = ValueHint::FilePath)]
    pub patch_from: Option<PathBuf>,
    /// Most threads to use; 0, the default, is one for each core
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<usize>,
    /// Print errors only
    #[arg(short = 'q', long)]
    pub quiet: bool,
    /// Print a result line for each file, even when piped
    #[arg(short = 'v', long)]
    pub verbose: bool,
}

impl Running {
    pub fn threads(&self) -> usize {
        self.threads.or_else(|| environment::threads(self.verbosity())).unwrap_or(0)
    }

    pub fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (false, true) => Verbosity::Verbose,
            (false, false) => Verbosity::Normal,
        }
    }
}

const WIDTHS: &[(&str, Width)] = &[
    ("auto", Width::Auto),
    ("1", Width::One),
    ("2", Width::Two),
    ("3", Width::Three),
    ("4", Width::Four),
    ("8", Width::Eight),
];

/// Parses a name into one of the library's values, which know nothing of clap.
fn one_of<T>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: Clone + Send + Sync,
{
    PossibleValuesParser::new(choices.iter().map(|(name, _)| name)).try_map(|given: String| {
        let choice = choices.iter().find(|(name, _)| *name == given);
        choice.map(|(_, value)| value.clone()).ok_or("unknown value")
    })
}

pub fn grammar() -> clap::Command {
    Arguments::command()
}

/// A usage error that shows how `command` is called, or huff itself if there is no such command.
pub fn wrong_usage(command: &str, message: &str) -> clap::Error {
    let mut grammar = grammar();
    grammar.build();
    match grammar.find_subcommand_mut(command) {
        Some(command) => command.error(ErrorKind::ArgumentConflict, message),
        None => grammar.error(ErrorKind::ArgumentConflict, message),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_grammar_is_consistent() {
        super::grammar().debug_assert();
    }
}
