//! What the user typed.

mod grammar;
mod habits;
mod level;
pub mod manual;
mod range;

use std::ffi::OsString;

use clap::FromArgMatches;

pub use grammar::{
    Arguments, Command, Compress, Decompress, Filter, Handling, Info, Test, grammar, wrong_usage,
};
pub use range::ByteRange;

pub fn parse(words: &[OsString]) -> Result<Arguments, clap::Error> {
    let matches = grammar().try_get_matches_from(words).map_err(habits::reword)?;
    let arguments = Arguments::from_arg_matches(&matches)?;
    if matches!(arguments.command, None | Some(Command::Compress(_)))
        && let Some(word) = level::find_two_digit_level(words)
    {
        let message = format!("{word}: the levels go from -0 to -9");
        return Err(wrong_usage(matches.subcommand_name().unwrap_or_default(), &message));
    }
    Ok(arguments)
}
