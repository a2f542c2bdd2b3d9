//! From ranks and jumps back to the step of each cell.

use std::ops::Range;

use super::{IN_THE_COMMON_LIST, MOST_SUCCESSORS, NO_FORK};
use crate::error::Damage;
use crate::model::lists::Reader;
use crate::model::series;

const ASTRAY: Damage = Damage("the steps of some records lead nowhere");

/// Steps are numbered as they come, so most lead to the next number. This many of such a run are stored at once.
const RUN: usize = 8;

/// No step and no list has this number.
const NONE: u16 = u16::MAX;

/// A fork has its first successors at hand, which spares a load that each step would wait for.
const NEAR: usize = 7;

/// Steps of rising numbers, of which all but the last lead to the next.
#[derive(Clone, Copy)]
struct Run {
    first: u16,
    last: u16,
}

#[derive(Clone, Copy)]
struct Node {
    /// By rank, from 1, as far as they are known. A step that is no fork has its one successor at 1.
    near: [Run; 1 + NEAR],
    /// Which list has its ranks, if it is a fork.
    list: u16,
    /// The last step of the run that it starts, as far as that is known.
    run_end: u16,
}

/// The ranks that are still to come. The first is at hand, for the same reason as the successors.
struct List {
    places: Range<usize>,
    first: u8,
}

/// Reads the ranks, and fills `walk`. Returns how often each step is taken.
#[inline(never)]
pub(super) fn retrace(
    [steps, cells]: [usize; 2],
    jumps: &[i64],
    series: &mut series::Decoder<i64>,
    from: &mut Reader<'_, '_>,
    walk: &mut Vec<u16>,
) -> Result<Vec<u32>, Damage> {
    let homes = series.read(steps, from)?;
    let (mut nodes, mut lists) = nodes_and_lists(&homes, from.input.count(cells)?, cells)?;
    let mut ranks = from.spare.take(lists[lists.len() - 1].places.end + 1);
    for List { places, first } in &mut lists {
        from.fill(&mut ranks[places.clone()])?;
        *first = ranks[places.start];
    }

    let (mut jumps, mut known) = (jumps.iter(), 1);
    let mut jump = || {
        let target = match usize::try_from(*jumps.next()?).ok()? {
            0 => Some(known).filter(|&new| new < steps)?,
            old => Some(old - 1).filter(|&old| old < known)?,
        };
        known += usize::from(target == known);
        Some(target as u16)
    };
    let (mut successors, mut run, mut done) = (vec![Vec::new(); steps], Run { first: 0, last: 0 }, 0);
    // How many runs have started at each step, and how many have ended there.
    let mut tallies = vec![[0u32; 2]; steps];
    walk.resize(cells + RUN, 0);
    let (nodes, ranks, taken) = (&mut nodes[..steps], &ranks[..], &mut walk[..]);
    loop {
        let Run { first, last } = run;
        taken[done..done + RUN]
            .copy_from_slice(&std::array::from_fn::<_, RUN, _>(|offset| first + offset as u16));
        done += usize::from(last - first) + 1;
        tallies[usize::from(first)][0] += 1;
        if done >= cells {
            tallies[usize::from(last) - (done - cells)][1] += 1;
            break;
        }
        tallies[usize::from(last)][1] += 1;
        let node = &nodes[usize::from(last)];
        let rank = match lists.get_mut(usize::from(node.list)) {
            Some(list) => {
                usize::from(std::mem::replace(&mut list.first, ranks[list.places.next().ok_or(ASTRAY)? + 1]))
            }
            None => 1,
        };
        if let Some(&near) = node.near.get(rank)
            && let Some(&Node { run_end, .. }) = nodes.get(usize::from(near.first))
        {
            if run_end != near.last {
                nodes[usize::from(last)].near[rank].last = run_end;
            }
            run = near;
            continue;
        }
        let (is_a_fork, successors): (_, &mut Vec<u16>) =
            (node.list != NONE, &mut successors[usize::from(last)]);
        let is_known = is_a_fork && rank > 0;
        let first = if is_known { successors.get(rank - 1).copied() } else { jump() }.ok_or(ASTRAY)?;
        run = Run { first, last: nodes[usize::from(first)].run_end };
        if is_known {
            continue;
        }
        successors.extend((successors.len() < MOST_SUCCESSORS).then_some(first));
        if let Some(near) = nodes[usize::from(last)].near.get_mut(successors.len()) {
            *near = run;
        }
        if !is_a_fork && first == last + 1 {
            let runs = nodes[..=usize::from(last)].iter_mut().rev().take(RUN - 1);
            runs.take_while(|node| node.run_end == last).for_each(|node| node.run_end = first);
        }
    }
    walk.truncate(cells);
    if known < steps || jumps.len() > 0 || lists.iter().any(|list| !list.places.is_empty()) {
        return Err(Damage("some records have steps that are never taken"));
    }
    let visits = tallies.iter().scan(0, |passing, [started, ended]| {
        let visits = *passing + started;
        *passing = visits - ended;
        Some(visits)
    });
    Ok(visits.collect())
}

/// The first list is the common one.
fn nodes_and_lists(homes: &[i64], common: usize, cells: usize) -> Result<(Vec<Node>, Vec<List>), Damage> {
    let (mut nodes, mut lists, mut end) =
        (Vec::with_capacity(homes.len()), vec![List { places: 0..common, first: 0 }], common);
    for (&home, step) in homes.iter().zip(0..) {
        let list = match usize::try_from(home) {
            Ok(NO_FORK) => NONE,
            Ok(IN_THE_COMMON_LIST) => 0,
            Ok(more) if more - 1 <= cells - end => {
                lists.push(List { places: end..end + more - 1, first: 0 });
                end += more - 1;
                lists.len() as u16 - 1
            }
            _ => return Err(Damage("some records have more ranks than cells")),
        };
        nodes.push(Node { near: [Run { first: NONE, last: NONE }; _], list, run_end: step });
    }
    Ok((nodes, lists))
}
