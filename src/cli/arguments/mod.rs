//! What the user typed.

mod examples;
mod grammar;
mod habits;
mod level;
pub mod manual;
mod range;
mod short;

use std::ffi::OsString;

use clap::FromArgMatches;

use grammar::Arguments;
pub use grammar::{
    Command, Compress, Decompress, Handling, Info, Packing, Selection, Test, Unpacking, grammar, wrong_usage,
};
pub use range::ByteRange;

pub fn parse(words: &[OsString]) -> Result<Command, clap::Error> {
    let matches = grammar().try_get_matches_from(words).map_err(habits::reword)?;
    let Arguments { command, short } = Arguments::from_arg_matches(&matches)?;
    if matches!(command, None | Some(Command::Compress(_)))
        && let Some(word) = level::find_two_digit_level(words)
    {
        let message = format!("{word}: the levels go from -0 to -9");
        return Err(wrong_usage(matches.subcommand_name().unwrap_or_default(), &message));
    }
    command.map_or_else(|| short.spelled_out(words), Ok)
}
