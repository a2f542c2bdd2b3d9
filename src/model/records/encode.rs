//! From a walk to its graph, its ranks and its columns.

use super::walk::Walk;
use super::{IN_THE_COMMON_LIST, MOST_STEPS, NO_FORK};
use crate::io::wire::put_varint;
use crate::kernels::{Kernels, vectorized};
use crate::model::column::{self, Cells, LONGEST_PART, MOST_CELLS, MOST_COLUMNS, Span};
use crate::model::lists::Writer;
use crate::model::series::{self, LONGEST_SERIES};
use crate::model::spare::Lent;

/// A fork that is left less often would not pay for a list of its own.
const FEWEST_RANKS: usize = 64;

/// How the walk leaves its steps.
struct Exits {
    /// For each step, how many successors it meets for the first time, or has no room to remember.
    new: Vec<u32>,
    /// Those successors: 0 for a step's first visit, or else its number plus 1.
    jumps: Vec<i64>,
}

pub fn encode(
    text: &[u8],
    walk: &Walk,
    encoder: &mut column::Encoder,
    series: &mut series::Encoder<i64>,
    to: &mut Writer<'_>,
) {
    let (steps, lens) = (&walk.steps, &walk.columns.lens);
    debug_assert!(walk.range.len() <= LONGEST_PART && walk.cell_count() <= MOST_CELLS.min(walk.range.len()));
    debug_assert!(steps.len() <= MOST_STEPS && lens.len() <= MOST_COLUMNS.min(steps.len()));
    let mut cells = encoder.spans.take(walk.cell_count());
    let exits = vectorized!(Kernels::default(), deal_out(walk, &mut cells));
    let longest = walk.longest_column().max(exits.jumps.len());
    debug_assert!(longest <= LONGEST_SERIES);

    to.out.push(walk.syntax);
    for count in [walk.cell_count(), longest, steps.len(), lens.len(), exits.jumps.len()] {
        put_varint(to.out, count as u64);
    }
    series.write_unpredicted(&Vec::from_iter(steps.iter().map(|step| step.literal.len() as i64)), to);
    series.write_minor(&Vec::from_iter(walk.columns.of_steps.iter().map(|&column| i64::from(column))), to);
    series.write_unpredicted(&exits.jumps, to);
    write_ranks(walk, &exits, series, to);
    let mut literals = to.spare.take_empty(steps.iter().map(|step| step.literal.len()).sum());
    steps.iter().for_each(|step| literals.extend_from_slice(step.literal.of(text)));
    to.text(&literals);
    drop(literals);

    let mut rest = &cells[..];
    let columns = lens.iter().map_while(|&len| rest.split_off(..len));
    encoder.columns(text, Cells::Bare, series).write_all(columns, to);
}

/// Fills `cells` with one column after another.
#[inline(always)]
fn deal_out(walk: &Walk, cells: &mut [Span]) -> Exits {
    let mut next = Vec::from_iter(
        walk.columns.lens.iter().scan(0, |end, &len| Some(std::mem::replace(end, *end + len as u32))),
    );
    let steps = walk.steps.iter().zip(&walk.columns.of_steps);
    let steps = Vec::from_iter(steps.map(|(step, &column)| (step.literal.len() as u32, column)));
    let mut exits = Exits { new: vec![0; steps.len()], jumps: Vec::new() };
    let (mut at, mut before, mut visited) = (walk.range.start as u32, None, 1);
    for visit in &walk.visits {
        let step = usize::from(visit.step);
        let (literal_len, column) = steps[step];
        let next = &mut next[usize::from(column)];
        cells[*next as usize] = Span { start: at + literal_len, end: visit.end };
        (*next, at) = (*next + 1, visit.end);
        if let Some(before) = before.replace(step).filter(|_| visit.rank == 0) {
            exits.new[before] += 1;
            exits.jumps.push(if step == visited { 0 } else { step as i64 + 1 });
            visited += usize::from(step == visited);
        }
    }
    exits
}

/// A list for each fork suits those that are left at random, and one for all suits a walk that repeats itself.
fn write_ranks(walk: &Walk, exits: &Exits, series: &mut series::Encoder<i64>, to: &mut Writer<'_>) {
    let (mut forks, mut ranks) = (Vec::new(), to.spare.take(walk.cell_count()));
    let is_fork = Vec::from_iter(exits.new.iter().map(|&new| new > 1));
    let mut lens = Vec::from_iter(
        walk.steps
            .iter()
            .zip(&is_fork)
            .map(|(step, &is_fork)| if is_fork { step.visits as usize } else { 0 }),
    );
    let last = usize::from(walk.visits[walk.cell_count() - 1].step);
    lens[last] = lens[last].saturating_sub(1);
    let count = lens.iter().sum();
    if count > 0 {
        forks.resize(count + 1, 0);
        let mut next = 0;
        for pair in walk.visits.windows(2) {
            (forks[next], ranks[next]) = (pair[0].step, pair[1].rank);
            next += usize::from(is_fork[usize::from(pair[0].step)]);
        }
    }
    let mut write = |fewest: usize, to: &mut Writer<'_>| {
        let home = |&len: &usize| {
            if len == 0 {
                NO_FORK
            } else if len < fewest {
                IN_THE_COMMON_LIST
            } else {
                len + 1
            }
        };
        series.write_unpredicted(&Vec::from_iter(lens.iter().map(|len| home(len) as i64)), to);
        let common = lens.iter().filter(|&&len| len < fewest).sum();
        put_varint(to.out, common as u64);
        let (mut sorted, mut common_next, mut end): (Lent<u8>, _, _) = (to.spare.take(count), 0, common);
        let mut next = Vec::from_iter(lens.iter().map(|&len| {
            (len >= fewest).then(|| {
                end += len;
                end - len
            })
        }));
        for (&fork, &rank) in forks.iter().zip(&ranks[..count]) {
            let next = next[usize::from(fork)].as_mut().unwrap_or(&mut common_next);
            (sorted[*next], *next) = (rank, *next + 1);
        }
        let mut rest = &sorted[..];
        let list_lens = [common].into_iter().chain(lens.iter().copied().filter(|&len| len >= fewest));
        list_lens.map_while(|len| rest.split_off(..len)).for_each(|list| to.list(list));
    };
    if lens.iter().any(|&len| len >= FEWEST_RANKS) {
        to.shorter_of_two(|has_one_list, to| write(if has_one_list { usize::MAX } else { FEWEST_RANKS }, to));
    } else {
        write(FEWEST_RANKS, to);
    }
}
