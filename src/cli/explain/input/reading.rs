//! Opening what the user names.

use std::io::Read;
use std::path::Path;

use anyhow::ensure;

use crate::cli::files::input::Input;
use crate::cli::place::Place;
use crate::cli::report::diagnosis;

/// Every distinct symbol is held with its code word. At this many, `huff stats` takes some ten seconds.
pub const MOST_SYMBOLS: usize = 1_000_000;

/// What is held whole. It is room for a list of that many symbols.
const WHOLE_MIB: u64 = 16;

/// All the bytes of something that must be held at once, which `what` names.
pub fn whole(input: &mut dyn Read, what: &str) -> anyhow::Result<Vec<u8>> {
    let (limit, mut bytes) = (WHOLE_MIB << 20, Vec::new());
    input.take(limit + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= limit, "longer than the {WHOLE_MIB} MiB that {what} may have");
    Ok(bytes)
}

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
