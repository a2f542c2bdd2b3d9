//! Finds the stretches of a chunk that may be records. A little of each window is sniffed, and a stretch goes on
//! for as long as the windows agree.

use std::ops::Range;

use super::Syntax;
use super::sniff::{SNIFFED, Syntaxes, sniff};
use crate::kernels::{Kernels, vectorized};
use crate::model::picked::picked;

const WINDOW: usize = 32 << 10;

/// A shorter chunk has shorter windows, so that no one odd place decides.
const FEWEST_WINDOWS: usize = 4;

/// So many windows of other text, such as a stack trace or a long string, do not end a stretch.
const LONGEST_GAP: usize = 3;

/// Fewer windows gain less than they lose by leaving the matches of their neighbours.
const SHORTEST_STRETCH: usize = 3;

/// A shorter chunk does not pay for the headers of its columns.
const SHORTEST_CHUNK: usize = 4 << 10;

pub struct Stretch {
    pub range: Range<usize>,
    /// Those that most of its windows may have.
    pub syntaxes: Vec<Syntax>,
}

pub fn find(chunk: &[u8]) -> Vec<Stretch> {
    if chunk.len() < SHORTEST_CHUNK {
        return Vec::new();
    }
    let len = chunk.len().div_ceil(chunk.len().div_ceil(WINDOW).max(FEWEST_WINDOWS));
    let sniffed =
        |window: usize| (window * len + len / 2).saturating_sub(SNIFFED / 2).min(chunk.len() - SNIFFED);
    let windows = 0..chunk.len().div_ceil(len);
    let windows = Vec::from_iter(
        windows.map(|window| vectorized!(Kernels::default(), sniff(&chunk[sniffed(window)..][..SNIFFED]))),
    );
    let (mut stretches, mut first, mut done) = (Vec::new(), 0, 0);
    while first < windows.len() {
        let reach =
            Syntax::ALL.into_iter().map(|syntax| reach(&windows[first..], syntax)).fold(0, usize::max);
        let agreeing = |syntax: Syntax| {
            windows[first..first + reach].iter().flatten().filter(|found| found.has(syntax)).count()
        };
        let syntaxes = Vec::from_iter(Syntax::ALL.into_iter().filter(|&syntax| 2 * agreeing(syntax) > reach));
        if reach >= SHORTEST_STRETCH && !syntaxes.is_empty() {
            // A header or a trailer is taken in, but no other file of an archive: zeros lie between those.
            let after = first + reach;
            let [earliest, latest] = [
                if first <= LONGEST_GAP { 0 } else { (first - 1) * len },
                if windows.len() - after <= LONGEST_GAP { chunk.len() } else { (after + 1) * len },
            ];
            let (before, behind) = (earliest.max(done).min(sniffed(first)), sniffed(after - 1));
            let (zeros_before, zero_behind) = vectorized!(Kernels::default(), {
                let zeros = |range: Range<usize>| picked(&chunk[range], |byte| byte == 0);
                (zeros(before..sniffed(first)).last(), zeros(behind..latest).next())
            });
            let start = zeros_before
                .map_or(if earliest == 0 { 0 } else { first * len }, |at| before + at + 1)
                .max(done);
            done = zero_behind
                .map_or(if latest == chunk.len() { latest } else { after * len }, |at| behind + at)
                .max(start);
            stretches.extend((start < done).then_some(Stretch { range: start..done, syntaxes }));
        }
        first += reach.max(1);
    }
    stretches
}

/// How many of the `windows` go on in `syntax` from the first.
fn reach(windows: &[Option<Syntaxes>], syntax: Syntax) -> usize {
    let mut reach = 0;
    for (number, found) in windows.iter().map_while(|found| *found).enumerate() {
        if found.has(syntax) {
            reach = number + 1;
        } else if reach == 0 || number - reach == LONGEST_GAP {
            break;
        }
    }
    reach
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repeated(len: usize, record: impl Fn(usize) -> String) -> Vec<u8> {
        (1000..).flat_map(|number| record(number).into_bytes()).take(len).collect()
    }

    fn json(len: usize) -> Vec<u8> {
        repeated(len, |number| format!("{{\"id\":{number},\"name\":\"a\"}}\n"))
    }

    fn prose(len: usize) -> Vec<u8> {
        repeated(len, |_| "It was the best of times, and she said: \"so it is\".\n".into())
    }

    #[test]
    fn each_syntax_is_proposed_for_its_own_text() {
        type Record = fn(usize) -> String;
        let records: [(_, Record); 8] = [
            (Syntax::Json, |n| format!("[{n},{}],", n % 7)),
            (Syntax::Xml, |n| format!("<a>{n}</a>")),
            (Syntax::Sql, |n| format!("({n},'a',NULL),")),
            (Syntax::Log, |n| format!("12:00:{n} the job has ended\n")),
            (Syntax::Stanzas, |_| "Name: a\nSize: b\n\n".into()),
            (Syntax::Fields, |n| format!("a\t{n}\tb=1;c=2\td\n")),
            (Syntax::Fastq, |n| format!("@r{n}\nACGTACGTACGT\n+\nIIIIIIIIIIII\n")),
            (Syntax::Aligned, |n| format!("{n:>8}{:>8}  x\n", n % 77)),
        ];
        for (syntax, record) in records {
            let found = find(&repeated(100 << 10, record));
            assert!(
                matches!(&found[..], [all] if all.range == (0..100 << 10) && all.syntaxes.contains(&syntax)),
                "{syntax:?}"
            );
        }
    }

    #[test]
    fn prose_code_noise_and_short_text_are_no_records() {
        let code = repeated(200 << 10, |_| {
            "fn add(a: usize, b: usize) -> usize {\n    let sum = a + b;\n    sum\n}\n\n".into()
        });
        let noise = Vec::from_iter((0..200u32 << 10).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8));
        for chunk in [prose(200 << 10), code, noise, json(SHORTEST_CHUNK - 1)] {
            assert!(find(&chunk).is_empty());
        }
        assert_eq!(find(&json(SHORTEST_CHUNK)).len(), 1);
    }

    #[test]
    fn a_stretch_in_an_archive_ends_at_the_zeros_around_it() {
        let chunk = [prose(300_000), vec![0; 700], json(200_000), vec![0; 700], prose(300_000)].concat();
        assert_eq!(Vec::from_iter(find(&chunk).into_iter().map(|found| found.range)), [300_700..500_700; 1]);
    }

    #[test]
    fn a_short_gap_does_not_end_a_stretch_and_a_long_one_does() {
        let with_a_gap = |windows: usize| {
            find(&[json(8 * WINDOW), prose(windows * WINDOW), json(8 * WINDOW)].concat()).len()
        };
        assert_eq!([with_a_gap(LONGEST_GAP), with_a_gap(LONGEST_GAP + 1)], [1, 2]);
    }
}
