//! The commands that explain prefix codes. They read and print; `huff::code` does the work.

mod bits;
mod decimal;
mod input;
mod lz;
mod method;
mod output;
mod stats;
mod symbol;
mod tree;

use std::process::ExitCode;

use clap::error::ErrorKind;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show each symbol's code word, and what each method saves
    Stats(stats::Arguments),
    /// Draw the code tree, or show how it is built
    Tree(tree::Arguments),
    /// Show the textbook Ziv-Lempel parse of a short input, and its Huffman codes
    Lz(lz::Arguments),
    /// Encode, decode or check with a code of your own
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
        }?;
        Ok(ExitCode::SUCCESS)
    }
}

/// An error that ends the program as wrong usage, for what the parser cannot tell or cannot explain.
fn wrong_usage(message: &str) -> anyhow::Error {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{message}\n")).into()
}
