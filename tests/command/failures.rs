//! A run that fails or is killed leaves no partial file, and an older output as it was.

use std::os::unix::process::ExitStatusExt;
use std::sync::Arc;

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{MIB, Outcome, Sandbox, TEXT, pack, skewed};

#[test]
fn a_full_disk_keeps_the_input_and_the_older_output() {
    let data = skewed(MIB);
    for (command, input) in [("compress", &data), ("decompress", &pack(&data))] {
        let sandbox = Sandbox::with("in", input);
        sandbox.put("out", TEXT);
        // SIGXFSZ is left at its default action, which would dump core.
        let script = format!("ulimit -f 64; huff {command} -f --rm in out");
        sandbox.shell(&script).ends(1, "huff: out: File too large; raise the limit");
        sandbox.holds("out", TEXT);
        assert_eq!(sandbox.listing(), "in out");
    }
}

#[test]
fn a_failure_of_the_very_last_write_is_a_failure() {
    let sandbox = Sandbox::with("in", &pack(&skewed(1025)));
    sandbox.shell("ulimit -f 1; huff decompress in out").ends(1, "huff: out: ");
    assert_eq!(sandbox.listing(), "in");
}

#[test]
fn a_read_error_is_not_the_end_of_the_input() {
    let sandbox = Sandbox::with("out", TEXT);
    sandbox.shell("huff compress -f - out 0>>write-only").ends(1, "huff: stdin: Bad file descriptor");
    sandbox.holds("out", TEXT);
    assert_eq!(sandbox.listing(), "out write-only");
}

#[test]
fn damage_late_in_the_input_keeps_the_older_output() {
    let packed = pack(&skewed(3 * MIB));
    let sandbox = Sandbox::with("cut", &packed[..packed.len() - 1]);
    sandbox.put("out", TEXT);
    sandbox.huff("decompress -f --rm cut out").ends(1, "huff: cut: ");
    sandbox.holds("out", TEXT);
    assert_eq!(sandbox.listing(), "cut out");
}

/// Kills a run that is about to replace `out`, and returns what it left.
fn killed_by(signal: Signal) -> Sandbox {
    let sandbox = Sandbox::with("out", TEXT);
    let mut child = sandbox.start_midway("compress -f - out");
    let _open_stdin = child.stdin.take();
    kill_process(Pid::from_child(&child), signal).unwrap();
    assert_eq!(Outcome::of(child).status.signal(), Some(signal.as_raw()));
    sandbox.holds("out", TEXT);
    sandbox
}

#[test]
fn signals_leave_no_partial_file() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        // The tests may have been started with the signal ignored. Caught here, it is default in a child.
        signal_hook::flag::register_conditional_default(signal.as_raw(), Arc::new(true.into())).unwrap();
        assert_eq!(killed_by(signal).listing(), "out");
    }
}

#[test]
fn sigkill_leaves_nothing_under_the_final_name() {
    let sandbox = killed_by(Signal::KILL);
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, open};
        if open(sandbox.path(""), OFlags::TMPFILE | OFlags::WRONLY, Mode::RUSR).is_ok() {
            assert_eq!(sandbox.listing(), "out");
        }
    }
    assert!(sandbox.listing().split(' ').all(|name| name == "out" || name.starts_with(".huff-")));
}

#[test]
fn a_run_under_nohup_survives_a_hangup() {
    let sandbox = Sandbox::with("in", &skewed(2 * MIB));
    let script = "mkfifo feed; nohup huff compress - out <feed & exec 3>feed
                  cat in >&3; kill -HUP $!; exec 3>&-; wait $!";
    sandbox.shell(script).succeeds();
    sandbox.holds_packed("out", &skewed(2 * MIB));
}

#[test]
fn an_output_that_cannot_be_made_is_named_with_a_remedy() {
    let sandbox = Sandbox::with("folder/in", TEXT);
    sandbox.huff("compress folder/in nowhere/out").ends(1, "huff: nowhere/out: ").says("make its folder");
    for pair in ["folder/in new/", "- folder", "- ."] {
        sandbox.huff(&format!("compress -f {pair}")).ends(1, "give OUT a file name");
    }
    sandbox.shell("mkdir folder/in.huff; huff -f folder/in").ends(1, "huff: folder/in.huff: names a folder");
    assert_eq!(sandbox.listing(), "folder/in");
}

#[test]
fn a_stdout_that_takes_nothing_is_an_error_of_every_command() {
    let sandbox = Sandbox::with("in", &pack(TEXT));
    for command in ["compress -c in", "decompress -c in", "info in", "man", "completions zsh", "--help", "-V"]
    {
        sandbox.shell(&format!("ulimit -f 0; huff {command} >full")).ends(1, "huff: stdout: File too large");
    }
}

#[test]
fn a_stderr_that_takes_nothing_changes_no_status() {
    let sandbox = Sandbox::with("in", TEXT);
    for (command, status) in [("compress -v in", 0), ("decompress missing", 1), ("--nonsense", 2)] {
        sandbox.shell(&format!("ulimit -f 1; printf %1024s >full; huff {command} 2>>full")).ends(status, "");
    }
    sandbox.holds_packed("in.huff", TEXT);
}

#[test]
fn a_closed_stdout_is_an_error_and_the_null_device_is_not() {
    let sandbox = Sandbox::with("in", &pack(TEXT));
    let for_files = ["compress -c in", "-d <in", "compress in /dev/stdout", "info in"];
    for command in for_files.into_iter().chain(["man", "--help", "stats in", "stats --json in"]) {
        sandbox.shell(&format!("huff {command} >&-")).ends(1, "stdout: is closed");
        sandbox.shell(&format!("huff {command} >/dev/null; huff {command} 1<>/dev/null")).succeeds();
    }
}

#[test]
fn a_closed_stdin_is_an_error_and_the_null_device_is_not() {
    let sandbox = Sandbox::new();
    for command in ["", "compress - out", "compress /dev/stdin out", "stats -"] {
        sandbox.shell(&format!("huff {command} <&-")).ends(1, "stdin: is closed").prints(b"");
        assert_eq!(sandbox.listing(), "");
        sandbox.shell(&format!("huff {command} <>/dev/null; rm -f out")).succeeds();
    }
}

#[test]
fn closed_streams_that_are_not_used_do_no_harm() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.shell("huff compress -v in <&- >&- 2>&-").succeeds();
    sandbox.holds_packed("in.huff", TEXT);
    sandbox.shell("huff compress in /dev/stderr 2>&-").ends(1, "");
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_told_with_the_need_and_the_remedy() {
    let sandbox = Sandbox::with("in", &vec![0; 16 * MIB]);
    let said = sandbox
        .shell("ulimit -d 12000; huff -9 -T2 --rm in")
        .ends(1, "huff: in: not enough memory")
        .says("lower level");
    let need: usize = said.stderr.split("about ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert_eq!(sandbox.listing(), "in");
    // The need that is named is enough.
    sandbox.shell(&format!("ulimit -d {}; huff -9 -T2 --rm in", (need + 6) << 10)).succeeds();
    for command in ["-d --rm", "-t"] {
        let outcome =
            sandbox.shell(&format!("ulimit -d 12000; huff {command} in.huff")).ends(1, "needs about");
        assert!(!outcome.says("raise the limit").stderr.contains("level"));
    }
    assert_eq!(sandbox.listing(), "in.huff");
}

#[test]
#[cfg(target_os = "linux")]
fn threads_give_way_to_a_memory_limit_and_no_limit_aborts() {
    // Each part needs a longer buffer than the one before.
    let mut input = vec![0; 24 * MIB];
    fastrand::Rng::with_seed(1).fill(&mut input[7 * MIB..]);
    let sandbox = Sandbox::with("in", &input);
    for limit in ["-d 40000", "-v 80000"] {
        sandbox
            .shell(&format!("ulimit {limit}; huff -f -1 -T64 in && huff -dc -T64 in.huff | cmp - in"))
            .succeeds();
    }
    let growing = "head -c 3000000 in | huff >parts; head -c 9000000 in | huff -1 >>parts; tail -c 5000000 in | huff -2 >>parts";
    sandbox.shell(growing).succeeds();
    let each_limit = "for mb in $(seq 6 2 36); do (ulimit -d ${mb}000; huff -t -T8 parts 2>/dev/null) && echo 0 || echo $?; done | uniq";
    sandbox.shell(each_limit).prints(b"1\n0\n");
}
