//! Rewords the usage errors that come of gzip's and zstd's habits, so that each says what to type.

use clap::error::{ContextKind, ContextValue, ErrorKind};

use super::grammar::{grammar, wrong_usage};

const FILES_GO_LAST: &str = "files go after a command: 'huff compress FILE' or 'huff decompress FILE'";

/// Flags that are unknown where they were typed, and what to do instead.
const TIPS: [(&[&str], &str); 7] = [
    (&["-o", "--output"], "the output is the second name, as in 'huff compress IN OUT'"),
    (&["-d", "--decompress", "--uncompress"], "use 'huff decompress FILE'"),
    (&["-t", "--test"], "use 'huff test FILE'"),
    (&["-l", "--list"], "use 'huff info FILE'"),
    (&["--fast"], "-0, the default, is the fastest level, and -1 the fastest that finds repeats"),
    (&["--best", "--ultra"], "-9 gives the smallest output"),
    (
        &["-k", "--keep", "-m", "-r", "--recursive", "--rm"],
        "that option belongs to 'huff compress' and 'huff decompress'",
    ),
];

pub fn reword(error: clap::Error) -> clap::Error {
    let word = |kind| error.get(kind).map(ToString::to_string);
    match (error.kind(), word(ContextKind::InvalidSubcommand), word(ContextKind::InvalidArg)) {
        // After an option of the filter, clap calls any word a subcommand.
        (ErrorKind::ArgumentConflict, Some(word), _) if grammar().find_subcommand(&word).is_some() => {
            wrong_usage(&word, &format!("options go after the command: 'huff {word} [OPTIONS]'"))
        }
        (ErrorKind::ArgumentConflict, Some(_), _) => wrong_usage("", FILES_GO_LAST),
        (_, Some(_), _) => with_tip(error, FILES_GO_LAST),
        (ErrorKind::UnknownArgument, _, Some(flag)) => {
            match TIPS.iter().find(|(flags, _)| flags.contains(&flag.as_str())) {
                Some((_, tip)) => with_tip(error, tip),
                None => error,
            }
        }
        _ => error,
    }
}

fn with_tip(mut error: clap::Error, tip: &'static str) -> clap::Error {
    error.remove(ContextKind::SuggestedArg);
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    error
}
