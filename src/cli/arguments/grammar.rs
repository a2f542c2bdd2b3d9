//! The grammar of the command line, with its help texts.

use std::path::PathBuf;
use std::sync::LazyLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};
use huff::{Format, Width};

use super::level::Level;
use super::range::ByteRange;
use crate::cli::explain;
use crate::cli::report::Verbosity;

const OVERVIEW: &str = "\
Examples:
  huff compress notes.txt               write notes.txt.huff and keep notes.txt
  huff decompress notes.txt.huff        get notes.txt back
  huff compress -6 -r --rm logs         replace each file in logs by a smaller one
  tar -I huff -cf src.tar.huff src      with no command, filter stdin to stdout
  huff stats --text ABRACADABRA         show a text's code and what it saves

Exit status:
  0  done
  1  failed, and no output file is left
  2  wrong usage
  3  output written and kept, but something was lost or left over";

const COMPRESS_EXAMPLES: &str = "\
Examples:
  huff compress data                   write data.huff and keep data
  huff compress -9 --rm data           write the smallest data.huff, remove data
  huff compress -6 --format gzip data  write data.gz, which any gunzip opens
  huff compress -m a b c               write a.huff, b.huff and c.huff
  pg_dump shop | huff compress - dump  read stdin; dump appears only when whole";

const DECOMPRESS_EXAMPLES: &str = "\
Examples:
  huff decompress data.huff                   write data and keep data.huff
  huff decompress -c log.gz | less            read huff or gzip
  huff decompress -c --range 1M..3M big.huff  bytes 1,048,576 to 3,145,727
  huff decompress --recover hurt.huff saved   save all that is still intact";

const TEST_EXAMPLES: &str = "\
Examples:
  huff test backup.huff && echo intact
  huff test -v *.huff *.gz";

const INFO_EXAMPLES: &str = "\
Examples:
  huff info weights.huff
  huff info --json *.huff";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  huff completions bash > ~/.local/share/bash-completion/completions/huff
  huff completions fish > ~/.config/fish/completions/huff.fish";

const MAN_EXAMPLES: &str = "\
Examples:
  huff man | man -l -
  huff man > ~/.local/share/man/man1/huff.1";

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} ({} kernel)", env!("CARGO_PKG_VERSION"), huff::kernel()));

/// A fast Huffman compressor that also shows how prefix codes work
#[derive(Parser)]
#[command(name = "huff", bin_name = "huff", version = VERSION.as_str(), after_help = OVERVIEW)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub filter: Filter,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compress files, or stdin
    #[command(after_help = COMPRESS_EXAMPLES)]
    #[command(
        override_usage = "huff compress [OPTIONS] [IN] [OUT]\n       huff compress [OPTIONS] -m|-r IN..."
    )]
    Compress(Compress),
    /// Restore files, or stdin, from huff or gzip
    #[command(after_help = DECOMPRESS_EXAMPLES)]
    #[command(
        override_usage = "huff decompress [OPTIONS] [IN] [OUT]\n       huff decompress [OPTIONS] -m|-r IN..."
    )]
    Decompress(Decompress),
    /// Decode and verify compressed files, writing nothing
    #[command(after_help = TEST_EXAMPLES)]
    Test(Test),
    /// Show the sizes and make-up of compressed files
    #[command(after_help = INFO_EXAMPLES)]
    Info(Info),
    #[command(flatten)]
    Explain(explain::Command),
    /// Print a completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = MAN_EXAMPLES)]
    Man,
}

// `tar -I 'huff -9'` runs `huff -9 -d` to extract, so a level may stand beside -d.
#[derive(Args)]
pub struct Filter {
    /// Decompress stdin to stdout; bare huff compresses it
    #[arg(short = 'd', long)]
    pub decompress: bool,
    #[command(flatten)]
    pub level: Level,
    /// Write to stdout, as the filter always does
    #[arg(short = 'c', long = "stdout")]
    to_stdout: bool,
    /// Allow compressed data at a terminal
    #[arg(short = 'f', long)]
    pub force: bool,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Compress {
    /// IN, then OUT; - is stdin or stdout. IN alone writes IN.huff
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub level: Level,
    /// huff (the default) or gzip, which OUT.gz implies
    #[arg(long, hide_possible_values = true)]
    #[arg(value_parser = one_of(&[("huff", Format::Huff), ("gzip", Format::Gzip)]))]
    pub format: Option<Format>,
    /// Bytes per number in arrays: auto, 1 (off), 2, 4 or 8
    #[arg(long, default_value = "auto", hide_default_value = true, hide_possible_values = true)]
    #[arg(value_parser = one_of(WIDTHS))]
    pub width: Width,
    #[command(flatten)]
    pub handling: Handling,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Decompress {
    /// IN, then OUT; - is stdin or stdout. IN alone drops .huff or .gz
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Only these bytes, as in 10..20, ..4K or 2G..
    #[arg(long, value_name = "START..END", conflicts_with = "recover")]
    pub range: Option<ByteRange>,
    /// Carry on past damage; lost bytes become zeros
    #[arg(long)]
    pub recover: bool,
    #[command(flatten)]
    pub handling: Handling,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Test {
    /// Files in huff or gzip format; - or none is stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Info {
    /// Files in huff or gzip format; - or none is stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub paths: Vec<PathBuf>,
    /// Print a JSON array with one object a file
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Default)]
pub struct Handling {
    /// Write to stdout
    #[arg(short = 'c', long = "stdout")]
    pub to_stdout: bool,
    /// Replace OUT; allow compressed data at a terminal
    #[arg(short = 'f', long)]
    pub force: bool,
    /// Keep IN (the default), even if --rm is given
    #[arg(short = 'k', long)]
    pub keep: bool,
    /// Remove IN once OUT is safely on disk
    #[arg(long = "rm")]
    pub remove: bool,
    /// Take every FILE as an input
    #[arg(short = 'm')]
    pub many: bool,
    /// Like -m, and walk folders
    #[arg(short = 'r', long)]
    pub recursive: bool,
}

#[derive(Args)]
pub struct Running {
    /// Threads; 0 is one a core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Print errors only
    #[arg(short = 'q', long)]
    pub quiet: bool,
    /// Print a result line a file, even when piped
    #[arg(short = 'v', long)]
    pub verbose: bool,
}

impl Running {
    pub fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (false, true) => Verbosity::Verbose,
            (false, false) => Verbosity::Normal,
        }
    }
}

const WIDTHS: &[(&str, Width)] =
    &[("auto", Width::Auto), ("1", Width::One), ("2", Width::Two), ("4", Width::Four), ("8", Width::Eight)];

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
