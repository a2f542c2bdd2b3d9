//! Works on many items side by side, and finishes them one at a time and in order.
//!
//! Every thread does the same: take the next item, work on it, and finish whatever is next in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

struct Queue<Done> {
    next_to_begin: usize,
    /// It moves on only once that item is finished, so one thread finishes at a time.
    next_to_finish: usize,
    done: BTreeMap<usize, Done>,
    is_stopped: bool,
    error: Option<anyhow::Error>,
}

/// An item's place in the order.
pub struct Ticket<'a> {
    wait: &'a (dyn Fn() -> bool + Sync),
    was_called: AtomicBool,
}

impl Ticket<'_> {
    /// Waits until all earlier items are finished; no later one then is before this. False if the run has failed.
    pub fn await_turn(&self) -> bool {
        self.was_called.store((self.wait)(), Ordering::Relaxed);
        self.was_called()
    }

    /// Whether a wait has ended in the item's turn.
    pub fn was_called(&self) -> bool {
        self.was_called.load(Ordering::Relaxed)
    }
}

/// There is a thread for each of the `tools`, the caller's included. At most `lead` items are begun and not
/// finished, which bounds what they hold. An error of `finish` ends the run.
pub fn run<'a, Item: Sync, Tool: Send, Done: Send>(
    items: &'a [Item],
    tools: Vec<Tool>,
    lead: usize,
    work: impl Fn(&mut Tool, &'a Item, &Ticket<'_>) -> Done + Sync,
    finish: impl FnMut(&mut Tool, &'a Item, Done) -> anyhow::Result<()> + Send,
) -> anyhow::Result<()> {
    let queue =
        Queue { next_to_begin: 0, next_to_finish: 0, done: BTreeMap::new(), is_stopped: false, error: None };
    let (queue, finish) = (Mutex::new(queue), Mutex::new(finish));
    let signals @ [moved_on, turn_passed] = &[Condvar::new(), Condvar::new()];
    let must_wait = |queue: &mut Queue<Done>| {
        !queue.is_stopped && (queue.next_to_finish + lead..items.len()).contains(&queue.next_to_begin)
    };
    let begin = || {
        let mut queue = moved_on.wait_while(lock(&queue), must_wait).unwrap_or_else(PoisonError::into_inner);
        let number = queue.next_to_begin;
        queue.next_to_begin += 1;
        (!queue.is_stopped && number < items.len()).then_some(number)
    };
    let await_turn = |number: usize| {
        let is_early = |queue: &mut Queue<Done>| !queue.is_stopped && queue.next_to_finish < number;
        !turn_passed.wait_while(lock(&queue), is_early).unwrap_or_else(PoisonError::into_inner).is_stopped
    };
    let take_next = || {
        let mut queue = lock(&queue);
        let number = queue.next_to_finish;
        queue.done.remove(&number).map(|done| (number, done))
    };
    let serve = |mut tool: Tool| {
        let stop = StopOnFailure(&queue, signals);
        while let Some(number) = begin() {
            let ticket = Ticket { wait: &|| await_turn(number), was_called: AtomicBool::new(false) };
            let done = work(&mut tool, &items[number], &ticket);
            lock(&queue).done.insert(number, done);
            while let Some((number, done)) = take_next() {
                if let Err(error) = lock(&finish)(&mut tool, &items[number], done) {
                    lock(&queue).error = Some(error);
                    return;
                }
                lock(&queue).next_to_finish += 1;
                moved_on.notify_one();
                turn_passed.notify_all();
            }
        }
        std::mem::forget(stop);
        moved_on.notify_all();
    };
    thread::scope(|scope| {
        let mut tools = tools.into_iter().take(items.len());
        let own_tool = tools.next();
        for tool in tools {
            // If the system has no thread to give, those that run do all the work.
            drop(thread::Builder::new().spawn_scoped(scope, move || serve(tool)));
        }
        own_tool.into_iter().for_each(serve);
    });
    lock(&queue).error.take().map_or(Ok(()), Err)
}

/// When a thread leaves after an error or by a panic, nobody may be left waiting.
struct StopOnFailure<'a, Done>(&'a Mutex<Queue<Done>>, &'a [Condvar; 2]);

impl<Done> Drop for StopOnFailure<'_, Done> {
    fn drop(&mut self) {
        lock(self.0).is_stopped = true;
        self.1.iter().for_each(Condvar::notify_all);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::AtomicUsize;
    use std::time::Duration;

    use super::*;

    /// Runs the items 0 to 199 with uneven work, and returns those that were finished.
    fn finished_by(threads: usize, lead: usize, bad_item: usize) -> (Vec<usize>, anyhow::Result<()>) {
        let (mut finished, count) = (Vec::new(), AtomicUsize::new(0));
        let work = |(): &mut (), &item: &usize, ticket: &Ticket<'_>| {
            assert!(item < count.load(Ordering::SeqCst) + lead, "began too far ahead");
            thread::sleep(Duration::from_micros(if item % 17 == 0 { 900 } else { 0 }));
            if item % 10 == 9 {
                assert_eq!(ticket.await_turn(), item <= bad_item);
                assert_eq!(count.load(Ordering::SeqCst), item.min(bad_item), "had its turn early");
            }
            item
        };
        let outcome = run(&Vec::from_iter(0..200), vec![(); threads], lead, work, |(), _, done| {
            anyhow::ensure!(done != bad_item);
            finished.push(done);
            count.fetch_add(1, Ordering::SeqCst);
            Ok(())
        });
        (finished, outcome)
    }

    #[test]
    fn items_are_finished_in_order_and_begun_only_a_little_ahead() {
        for (threads, lead) in [(1, 1), (2, 9), (5, 3)] {
            let (finished, outcome) = finished_by(threads, lead, usize::MAX);
            assert!(outcome.is_ok());
            assert_eq!(finished, Vec::from_iter(0..200));
        }
    }

    #[test]
    fn an_error_ends_the_run_and_all_before_it_is_finished() {
        let (finished, outcome) = finished_by(4, 4, 68);
        assert!(outcome.is_err());
        assert_eq!(finished, Vec::from_iter(0..68));
    }

    #[test]
    fn the_threads_work_at_once_and_each_keeps_its_tool() {
        let (all_at_work, mut uses) = (Barrier::new(3), [0; 3]);
        let work = |uses: &mut &mut u8, (): &(), _: &Ticket<'_>| {
            all_at_work.wait();
            **uses += 1;
        };
        run(&[(); 9], uses.iter_mut().collect(), 9, work, |_, (), ()| Ok(())).unwrap();
        assert_eq!(uses, [3; 3]);
    }
}
