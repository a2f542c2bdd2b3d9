//! Rewords the usage errors that come of gzip's and zstd's habits, so that each says what to type.

use clap::error::{ContextKind, ContextValue, ErrorKind};

/// Flags that are unknown where they were typed, and what to do instead.
const TIPS: [(&[&str], &str); 6] = [
    (&["-d", "--decompress", "--uncompress"], "use 'huff decompress FILE'"),
    (&["-t", "--test"], "use 'huff test FILE'"),
    (&["-l", "--list"], "use 'huff info FILE'"),
    (&["--ultra", "--long"], "-9 gives the smallest output"),
    (&["-S", "--suffix"], "name the output with -o"),
    (
        &["-k", "--keep", "-m", "--rm", "-o", "--output", "--output-dir"],
        "that option belongs to 'huff compress' and 'huff decompress'",
    ),
];

pub fn reword(mut error: clap::Error) -> clap::Error {
    let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let tip = TIPS.iter().find(|(flags, _)| flags.contains(&flag.as_str()));
    if let (ErrorKind::UnknownArgument, Some(&(_, tip))) = (error.kind(), tip) {
        error.remove(ContextKind::SuggestedArg);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}
