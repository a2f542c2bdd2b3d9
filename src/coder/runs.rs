//! Finds long runs of one byte. A Huffman word takes at least a bit, but a repeated segment next to nothing.

use std::ops::Range;

/// At one bit a byte, a run this long pays for the new code that the bytes after it need.
pub(super) const LONG_RUN: usize = 1024;

/// Bytes are compared this many at a time.
const ROW: usize = 16;

/// Cuts `stream` into pairs of other bytes and then a long run. Either may be empty.
pub(super) fn around_runs(mut stream: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let run = first_run(stream).unwrap_or(stream.len()..stream.len());
        stream.split_off(..run.end).filter(|both| !both.is_empty()).map(|both| both.split_at(run.start))
    })
}

fn first_run(bytes: &[u8]) -> Option<Range<usize>> {
    // Every long run covers one of these rows whole.
    let probes = bytes.chunks(LONG_RUN - ROW).zip((0..).step_by(LONG_RUN - ROW));
    let mut in_runs =
        probes.filter(|(piece, _)| piece.first_chunk().is_some_and(|&row| row == [row[0]; ROW]));
    in_runs.find_map(|(piece, at)| {
        let (byte, (before, after)) = (piece[0], bytes.split_at(at));
        let is_full = |row: &&[u8; ROW]| **row == [byte; ROW];
        let start = at - ROW * before.as_rchunks().1.iter().rev().take_while(is_full).count();
        let end = at + ROW * after.as_chunks().0.iter().take_while(is_full).count();
        let start = start - bytes[..start].iter().rev().take_while(|&&other| other == byte).count();
        let end = end + bytes[end..].iter().take_while(|&&other| other == byte).count();
        (end - start >= LONG_RUN).then_some(start..end)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_is_found_to_the_byte_wherever_it_lies_and_a_shorter_one_is_not() {
        for (before, len, after) in (0..2100).flat_map(|at| [(at, LONG_RUN, at % 3), (at, LONG_RUN - 1, 5)]) {
            let others = |len: usize| Vec::from_iter((0..len).map(|at| 1 + at as u8 % 2));
            let bytes = [others(before), vec![0; len], others(after)].concat();
            let found = Vec::from_iter(around_runs(&bytes).map(|(others, run)| (others.len(), run.len())));
            match (len, after) {
                (LONG_RUN, 0) => assert_eq!(found, [(before, len)]),
                (LONG_RUN, _) => assert_eq!(found, [(before, len), (after, 0)]),
                _ => assert_eq!(found, [(bytes.len(), 0)]),
            }
        }
    }
}
