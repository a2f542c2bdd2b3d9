//! Opening what the user names.

use std::io::Read;
use std::path::Path;

use crate::cli::files::input::Input;
use crate::cli::place::Place;
use crate::cli::report::diagnosis;

/// Every distinct symbol is held with its code word. At this many, `huff stats` takes a few seconds.
pub const MOST_SYMBOLS: usize = 1_000_000;

pub fn place_of(path: &Path) -> Place {
    if path.as_os_str() == "-" { Place::Stdin } else { Place::Path(path.into()) }
}

/// Hands the bytes to `consume`, and puts their name before any error.
pub fn read<T>(
    place: &Place,
    consume: impl FnOnce(&mut (dyn Read + Send)) -> anyhow::Result<T>,
) -> anyhow::Result<T> {
    consume(&mut Input::open(place, None)?).map_err(|error| match error.downcast() {
        Ok(system) => diagnosis::of_reading(place, system),
        Err(other) => other.context(place.to_string()),
    })
}
