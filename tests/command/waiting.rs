//! Streams that stall: huff sleeps while it waits, and does not wait in vain.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::sandbox::{MIB, Outcome, PATIENCE, Sandbox, TEXT, pack, skewed};

/// Waits for `child` to end while its stdin stays open.
fn end_of_stalled(mut child: Child) -> Outcome {
    let (_open_stdin, start) = (child.stdin.take(), Instant::now());
    while child.try_wait().unwrap().is_none() {
        assert!(start.elapsed() < PATIENCE, "huff lingers");
        sleep(Duration::from_millis(5));
    }
    Outcome::of(child)
}

#[test]
fn a_stalled_input_is_given_up_when_the_outputs_reader_leaves() {
    let sandbox = Sandbox::new();
    // With the first, a write fails. With the second, all has been written by then.
    for (command, fed) in [("compress -T2", skewed(2 * MIB + 1)), ("decompress -T2", pack(TEXT))] {
        let mut child = sandbox.command(command).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&fed).unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let outcome = end_of_stalled(child);
        assert_eq!((outcome.status.signal(), outcome.stderr.as_str()), (Some(Signal::PIPE.as_raw()), ""));
    }
}

#[test]
fn a_reader_that_leaves_with_all_the_data_just_before_the_input_ends_is_no_failure() {
    let sandbox = Sandbox::new();
    let succeeds = |_| {
        let mut child = sandbox.command("-d").spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&pack(TEXT)).unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; TEXT.len()]).unwrap();
        sleep(Duration::from_millis(50));
        Outcome::of(child).status.success()
    };
    // A busy machine may stretch that moment.
    assert!((0..5).any(succeeds));
}

#[test]
fn a_stalled_input_is_given_up_when_a_write_fails() {
    let sandbox = Sandbox::new();
    // At this level the second thread is waiting for input long before the first has anything to write.
    let script = "ulimit -f 1; exec huff compress -T2 -3 - out";
    let mut child = sandbox.program("sh").args(["-c", script]).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&skewed(4 * MIB)).unwrap();
    end_of_stalled(child).ends(1, "huff: out: File too large");
    assert_eq!(sandbox.listing(), "");
}

#[test]
fn a_stdin_that_is_open_only_for_writing_is_not_awaited() {
    Sandbox::new().shell("huff compress - out <&1").ends(1, "huff: stdin: Bad file descriptor");
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;

    use super::*;

    /// Returns once all of `child`'s threads have slept through a while without being woken.
    fn await_sleep(child: &Child) {
        let activity = || {
            let tasks = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten();
            let status: String =
                tasks.flat_map(|task| fs::read_to_string(task.path().join("status"))).collect();
            let lines =
                status.lines().filter(|line| line.starts_with("State") || line.contains("ctxt_switches"));
            lines.collect::<String>()
        };
        let start = Instant::now();
        loop {
            let before = activity();
            sleep(Duration::from_millis(100));
            if before == activity() && !before.contains("running") && !before.contains("disk") {
                return;
            }
            assert!(start.elapsed() < PATIENCE, "huff never rests");
        }
    }

    fn non_blocking_pair() -> (UnixStream, OwnedFd) {
        let (ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        (ours, theirs.into())
    }

    #[test]
    fn a_non_blocking_stdin_is_awaited_asleep() {
        let sandbox = Sandbox::new();
        for command in ["decompress -T2", "test"] {
            let (mut ours, theirs) = non_blocking_pair();
            let child = sandbox.command(command).stdin(theirs).spawn().unwrap();
            await_sleep(&child);
            ours.write_all(&pack(TEXT)).and_then(|()| ours.shutdown(std::net::Shutdown::Write)).unwrap();
            Outcome::of(child).succeeds();
        }
    }

    #[test]
    fn a_non_blocking_stdout_is_awaited_asleep() {
        let sandbox = Sandbox::with("in.huff", &pack(&skewed(2 * MIB)));
        let symbols: String = ('\u{4e00}'..'\u{7000}').collect();
        sandbox.put("symbols", symbols.as_bytes());
        for command in ["decompress -T2 -c in.huff", "stats --symbols chars symbols"] {
            let (mut ours, theirs) = non_blocking_pair();
            let child = sandbox.command(command).stdout(theirs).spawn().unwrap();
            await_sleep(&child);
            let mut arrived = Vec::new();
            ours.read_to_end(&mut arrived).unwrap();
            Outcome::of(child).succeeds();
            sandbox.huff(command).prints(&arrived);
        }
    }
}
