//! Where a sample is taken, so that it sees all of its data.

/// Where `count` runs of `run` items start, spread over `len` items, or fewer if they would overlap.
pub(crate) fn run_starts(len: usize, count: usize, run: usize) -> impl Iterator<Item = usize> + Clone {
    let count = count.min(len / run);
    let share = len / count.max(1);
    // Steps of the golden ratio, so that the runs do not all fall in one column of an image.
    (0..count).map(move |number| number * share + (number + 1) * 633 % 1024 * (share - run) / 1024)
}
