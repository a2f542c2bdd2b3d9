//! Runs `test` and `info`, which only read: small files side by side, and each other file alone on all threads.

use huff::{Decompressor, Options};

use super::inputs::Source;
use super::{budget, crew};
use crate::cli::files::input;
use crate::cli::place::Place;
use crate::cli::report::Remark;

/// What is found of a file is small, and holds no file open.
const LEAD: usize = 256;

/// Has `read` look at each source, and `report` tell of it in order. An error of `report` ends the run.
pub fn run<Found: Send>(
    sources: &[Result<Source<'_>, Remark>],
    options: &Options,
    read: impl Fn(&mut Decompressor, &Place) -> anyhow::Result<Found> + Sync,
    mut report: impl FnMut(Result<(&Place, Found), &Remark>) -> anyhow::Result<()> + Send,
) -> anyhow::Result<()> {
    let places = sources.iter().flatten().map(|source| &source.place);
    let threads = budget::readers(options, places);
    let runs_ahead = |Source { place, .. }: &Source<'_>| {
        let file = place.path().zip(input::stated_size(place));
        file.is_some_and(|(path, size)| size <= budget::most_to_read_alone(path))
    };
    let sources = Vec::from_iter(
        sources.iter().map(|source| (source, threads > 1 && source.as_ref().ok().is_none_or(runs_ahead))),
    );
    let mut wide = None;
    for stretch in sources.chunk_by(|one, next| one.1 && next.1) {
        let (are_many, mut narrow) =
            (stretch.iter().filter(|(source, _)| source.is_ok()).count() > 1, Vec::new());
        let decompressors = if are_many {
            // Its memory is needed for the threads' own.
            wide = None;
            narrow.resize_with(threads, || Decompressor::new(&options.clone().threads(1)));
            narrow.iter_mut().collect()
        } else {
            vec![wide.get_or_insert_with(|| Decompressor::new(options))]
        };
        crew::run(
            stretch,
            decompressors,
            LEAD,
            // A file that fails beside others may have lacked only what they held, and is read again in its turn.
            |decompressor, (source, _), _| {
                read(decompressor, &source.as_ref().ok().filter(|_| are_many)?.place).ok()
            },
            |decompressor, (source, _), found| match source {
                Ok(Source { place, .. }) => match found.map_or_else(|| read(decompressor, place), Ok) {
                    Ok(found) => report(Ok((place, found))),
                    Err(error) => report(Err(&error.into())),
                },
                Err(remark) => report(Err(remark)),
            },
        )?;
    }
    Ok(())
}
