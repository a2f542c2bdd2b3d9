//! The commands that explain prefix codes. They read and print; `huff::code` does the work.

mod bits;
mod choice;
mod given;
mod input;
mod lz;
mod method;
mod output;
mod scale;
mod stats;
mod symbol;
mod tree;
mod usage;

use std::process::ExitCode;

use crate::cli::report::diagnosis::is_closed_pipe;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show each symbol's code word, and what each method saves
    Stats(stats::Arguments),
    /// Draw the code tree, or show how it is built
    Tree(tree::Arguments),
    /// Show the textbook Ziv-Lempel parse of a short input, and its Huffman codes
    Lz(lz::Arguments),
    /// Turn text into bits and back, or check a code
    #[command(subcommand)]
    Bits(bits::Action),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Stats(arguments) => arguments.run(),
            Self::Tree(arguments) => arguments.run(),
            Self::Lz(arguments) => arguments.run(),
            Self::Bits(action) => action.run(),
        }
        .map_err(fitted)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Messages here quote the input and give a remedy, which often takes more than one line of a terminal.
fn fitted(error: anyhow::Error) -> anyhow::Error {
    if error.is::<clap::Error>() || is_closed_pipe(&error) {
        return error;
    }
    anyhow::Error::msg(output::screen::folded_message(output::SPEAKER, &format!("{error:#}")))
}
