//! Wrong usage that the parser cannot tell, or cannot explain.

use clap::error::ErrorKind;

use super::output::screen::folded_message;

pub const LIST_IN_QUOTES: &str = "a list with spaces needs quotes around it";

/// An error that ends the program as wrong usage.
pub fn wrong_usage(message: &str) -> anyhow::Error {
    clap::Error::raw(ErrorKind::ArgumentConflict, folded_message("error: ", message) + "\n").into()
}
