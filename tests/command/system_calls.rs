//! Rules that show only in the order of system calls, or when one of them fails.

use crate::sandbox::{MIB, Outcome, Sandbox, TEXT, pack, skewed};

/// Runs `huff` under strace, and returns the trace too.
fn traced(sandbox: &Sandbox, strace_options: &str, arguments: &str) -> (Outcome, String) {
    traced_after("true", sandbox, strace_options, arguments)
}

/// The same, with what the command `feeder` prints as its stdin.
fn traced_after(feeder: &str, sandbox: &Sandbox, strace_options: &str, arguments: &str) -> (Outcome, String) {
    let elsewhere = Sandbox::new();
    let log = elsewhere.path("log");
    let outcome =
        sandbox.shell(&format!("{feeder} | strace -fyo {log:?} {strace_options} huff -T1 {arguments}"));
    (outcome, String::from_utf8(elsewhere.read("log")).unwrap())
}

#[test]
#[ignore = "needs strace"]
fn the_output_and_its_folder_are_synced_before_the_input_goes() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.put("other/file", b"");
    let (outcome, trace) = traced(&sandbox, "-e trace=/sync,/link,/rename", "--rm in -o other/out");
    outcome.succeeds();
    let calls: Vec<_> = trace.lines().filter(|line| line.ends_with("= 0")).collect();
    let steps = [
        ("fsync(", "/other/"),
        ("", "\"other/out\""),
        ("fsync(", "/other/"),
        ("fsync(", "/other>"),
        ("unlink", "\"in\""),
    ];
    assert_eq!(calls.len(), steps.len(), "{trace}");
    for (call, (name, operand)) in calls.iter().zip(steps) {
        assert!(call.contains(name) && call.contains(operand), "{trace}");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_failed_sync_of_the_output_keeps_the_input_and_the_older_output() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.put("out", b"older");
    traced(&sandbox, "-e inject=fsync:error=ENOSPC", "-f --rm in -o out")
        .0
        .ends(1, "huff: out: No space left");
    sandbox.holds("out", b"older");
    assert_eq!(sandbox.listing(), "in out");
}

#[test]
#[ignore = "needs strace"]
fn a_failed_sync_of_the_named_output_or_of_its_folder_keeps_the_input() {
    for (when, what) in [(2, "the output"), (3, "the output's folder")] {
        let sandbox = Sandbox::with("in", TEXT);
        let (outcome, _) = traced(&sandbox, &format!("-e inject=fsync:error=EIO:when={when}"), "--rm in");
        outcome.ends(3, &format!("huff: in: not removed: {what} could not be synced"));
        assert_eq!(sandbox.listing(), "in in.huff");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_without_nameless_files_gets_the_same_output() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.put("d/out", b"older");
    // Only the attempt at a nameless file opens the folder itself.
    let folder = sandbox.path("d").canonicalize().unwrap();
    let options = format!("-P {folder:?} -e inject=/^open:error=EOPNOTSUPP");
    let (outcome, trace) = traced(&sandbox, &options, &format!("-f in -o {:?}", folder.join("out")));
    outcome.succeeds();
    assert!(trace.contains("O_TMPFILE") && trace.contains("INJECTED"), "{trace}");
    sandbox.holds_packed("d/out", TEXT);
    assert_eq!((sandbox.listing().as_str(), sandbox.mode("d/out")), ("d/out in", sandbox.mode("in")));
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_without_modes_gets_a_warning_and_a_private_output() {
    let sandbox = Sandbox::with("in", TEXT);
    traced(&sandbox, "-e inject=fchmod:error=EPERM", "in").0.ends(0, "did not get the input's mode");
    assert_eq!(sandbox.mode("in.huff") & 0o077, 0);
}

#[test]
#[ignore = "needs strace"]
fn an_access_list_that_cannot_be_read_leaves_the_output_private() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.chmod("in", 0o644);
    traced(&sandbox, "-e inject=fgetxattr:error=EIO", "in").0.succeeds();
    assert_eq!(sandbox.mode("in.huff"), 0o600);
}

/// Only here is a nameless file the one thing that is opened by `open` rather than `openat`.
#[cfg(all(target_arch = "x86_64", target_env = "gnu"))]
#[test]
#[ignore = "needs strace"]
fn a_full_disk_that_shows_only_on_syncing_a_hidden_file_is_a_failure() {
    let sandbox = Sandbox::with("in", TEXT);
    let options = "-e inject=open:error=EOPNOTSUPP -e inject=fdatasync:error=ENOSPC";
    traced(&sandbox, options, "in").0.ends(1, "huff: in.huff: No space left");
    assert_eq!(sandbox.listing(), "in");
}

/// Each way to name a file fails in turn, in the words of Linux and of macOS.
#[cfg(all(target_arch = "x86_64", target_env = "gnu"))]
#[test]
#[ignore = "needs strace"]
fn a_file_system_without_a_careful_rename_or_links_gets_its_output_and_replaces_nothing() {
    for (rename, link) in [("EINVAL", "EPERM"), ("EOPNOTSUPP", "EOPNOTSUPP"), ("EOPNOTSUPP", "")] {
        let mut options = format!("-e inject=open:error=EOPNOTSUPP -e inject=renameat2:error={rename}");
        options.extend((!link.is_empty()).then(|| format!(" -e inject=linkat:error={link}")));
        let sandbox = Sandbox::with("in", TEXT);
        traced(&sandbox, &options, "in").0.succeeds();
        sandbox.holds_packed("in.huff", TEXT);
        assert_eq!((sandbox.listing().as_str(), sandbox.mode("in.huff")), ("in in.huff", sandbox.mode("in")));

        // The name is taken while huff waits for the end of its input.
        let late = "(head -c 2000000 /dev/zero; echo older >out)";
        traced_after(late, &sandbox, &options, "-o out").0.ends(1, "huff: out: already exists");
        sandbox.holds("out", b"older\n");
        if !link.is_empty() {
            traced(&sandbox, &format!("{options} -e inject=rename:error=EIO"), "in -o new")
                .0
                .ends(1, "Input/output");
        }
        assert_eq!(sandbox.listing(), "in in.huff out");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_full_sync_that_is_refused_is_followed_by_a_plain_one() {
    for refusal in ["EOPNOTSUPP", "EINVAL", "ENOTTY"] {
        let sandbox = Sandbox::with("in", TEXT);
        traced(&sandbox, &format!("-e inject=fsync:error={refusal}"), "--rm in").0.ends(1, "huff: in.huff: ");
        assert_eq!(sandbox.listing(), "in");
        traced(&sandbox, &format!("-e inject=fsync:error={refusal}:when=1+2"), "--rm in").0.succeeds();
        assert_eq!(sandbox.listing(), "in.huff");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_pipe_is_widened_only_once_much_has_passed_through_it() {
    for (mebibytes, widened) in [(3, 0), (20, 2)] {
        let sandbox = Sandbox::with("in", &skewed(mebibytes * MIB));
        let (outcome, trace) = traced_after("cat in", &sandbox, "-e trace=fcntl", "| cat >/dev/null");
        outcome.succeeds();
        assert_eq!(trace.matches("F_SETPIPE_SZ").count(), widened, "{trace}");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_mirror_that_cannot_be_made_private_is_not_used() {
    let sandbox = Sandbox::with("d/a", TEXT);
    sandbox.put("d/b", TEXT);
    traced(&sandbox, "-e inject=fchmod:error=EIO", "-r --output-dir out d").0.ends(1, "cannot make a folder");
    assert_eq!(sandbox.listing(), "d/a d/b");
}

#[test]
#[ignore = "needs strace"]
fn an_output_too_large_to_hold_is_decoded_once() {
    let sandbox = Sandbox::with("swells", &pack(&vec![0; 5 * MIB]));
    sandbox.put("small", &pack(TEXT));
    let (outcome, trace) = traced(&sandbox, "-e trace=/open", "-dc small swells small >/dev/null");
    outcome.succeeds();
    assert_eq!(trace.matches("\"swells\"").count(), 1, "{trace}");
}

#[test]
#[ignore = "needs strace"]
fn every_large_read_and_write_starts_on_a_page() {
    let sandbox = Sandbox::with("a", &skewed(3 * MIB));
    sandbox.put("b", &skewed(MIB));
    sandbox.shell("mkfifo pipe; ({ echo ragged; sleep 0.3; cat a; } >pipe) &>/dev/null &").succeeds();
    for arguments in [
        "-c <pipe",
        "a",
        "-1 -c b b",
        "-0 a -o a.gz",
        "-dcf a a.huff a.gz",
        "-d a.huff -o whole",
        "-dc --recover a.huff a.gz",
        "-dc --range 9..2M a.huff",
    ] {
        let (outcome, trace) =
            traced(&sandbox, "-e trace=read,write -e raw=read,write", &format!("{arguments} >/dev/null"));
        outcome.succeeds();
        let number = |text: &str| u64::from_str_radix(text.trim().trim_start_matches("0x"), 16).ok();
        let address_and_length =
            |call: &str| Some((number(call.split(',').nth(1)?)?, number(call.rsplit('=').next()?)?));
        let large = Vec::from_iter(
            trace.lines().filter_map(address_and_length).filter(|(_, length)| *length >= 64 << 10),
        );
        assert!(
            !large.is_empty() && large.iter().all(|(address, _)| address % 4096 == 0),
            "{arguments}: {large:x?}"
        );
    }
}

/// Enough files for a batch that is swept, in two folders.
fn batch() -> (Sandbox, Vec<String>) {
    let (sandbox, names) =
        (Sandbox::new(), Vec::from_iter((10..22).map(|number| format!("d/{}/{number}", number / 16))));
    names.iter().for_each(|name| sandbox.put(name, name.as_bytes()));
    (sandbox, names)
}

#[test]
#[ignore = "needs strace"]
fn in_a_batch_too_each_output_and_its_folder_are_synced_before_its_input_goes() {
    let (sandbox, names) = batch();
    let (outcome, trace) = traced(&sandbox, "-e trace=/sync,/link,/mkdir", "-r --rm --output-dir out d");
    outcome.succeeds();
    let calls = Vec::from_iter(trace.lines().filter(|line| line.ends_with("= 0")));
    let find = |from: usize, name: &str, operand: &str| {
        let found = calls[from..].iter().position(|call| call.contains(name) && call.contains(operand));
        from + found.unwrap_or_else(|| panic!("no {name} of {operand} after call {from} in {trace}"))
    };
    for name in &names {
        let named = find(0, " link", &format!("\"out/{name}.huff\""));
        let descriptor = calls[named].split("/proc/self/fd/").nth(1).unwrap().split('"').next().unwrap();
        // Nothing has a name yet, so the descriptor is all that tells the files apart.
        let [synced, reused] = [format!("fsync({descriptor}<"), format!("/fd/{descriptor}\"")]
            .map(|call| calls[..named].iter().rposition(|it| it.contains(&call)));
        assert!(synced > reused && synced.is_some_and(|at| calls[at].contains("deleted")), "{trace}");
        find(find(named, &format!("fsync({descriptor}<"), ""), "unlink", &format!("\"{name}\""));
        let folder = format!("out/{}", &name[..3]);
        let folder_named = find(find(0, "mkdir", &folder), "fsync(", "/out/d>");
        find(
            find(named.max(folder_named), "fsync(", &format!("/{folder}>")),
            "unlink",
            &format!("\"{name}\""),
        );
    }
    assert!(trace.contains("syncfs(") && trace.matches("fsync(").count() < 3 * names.len(), "{trace}");
}

#[test]
#[ignore = "needs strace"]
fn among_syncs_side_by_side_a_failure_keeps_just_its_own_input() {
    let (sandbox, names) = batch();
    // The delay leaves some of the syncs to other threads, and each thread's first fails.
    let options = "-e trace=fsync -e inject=fsync:error=EIO:delay_enter=20000:when=1";
    let stderr = traced(&sandbox, options, "-T2 -r --rm d").0.ends(1, "Input/output").stderr;
    for name in names {
        assert_eq!(sandbox.path(&name).exists(), stderr.contains(&name), "{name}: {stderr}");
        if !stderr.contains(&name) {
            sandbox.holds_packed(format!("{name}.huff"), name.as_bytes());
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_failed_sync_in_a_batch_keeps_just_that_input() {
    let (sandbox, _) = batch();
    traced(&sandbox, "-e inject=fsync:error=EIO:when=3", "-r --rm d")
        .0
        .ends(1, "huff: d/0/12.huff: Input/output");
    let listing = sandbox.listing();
    assert!(
        listing.contains("d/0/11.huff d/0/12 d/0/13.huff") && listing.matches(".huff").count() == 11,
        "{listing}"
    );
}

#[test]
#[ignore = "needs strace"]
fn a_kill_at_any_step_of_a_batch_loses_nothing() {
    for step in ["write:when=5", "syncfs", "fsync:when=4", "linkat:when=7", "fsync:when=13", "/unlink:when=3"]
    {
        let (sandbox, names) = batch();
        let (call, when) = step.split_once(':').unwrap_or((step, "when=1"));
        assert!(
            !traced(&sandbox, &format!("-e inject={call}:signal=KILL:{when}"), "-r --rm d")
                .0
                .status
                .success()
        );
        for name in &names {
            let output = format!("{name}.huff");
            if sandbox.path(&output).exists() || !sandbox.path(name).exists() {
                sandbox.holds_packed(output, name.as_bytes());
            }
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn large_outputs_end_a_batch_so_that_their_inputs_make_room() {
    let (sandbox, packed) = (Sandbox::new(), pack(&vec![0; 33 * MIB]));
    ["a.huff", "b.huff", "c.huff"].into_iter().for_each(|name| sandbox.put(name, &packed));
    let (outcome, trace) = traced(&sandbox, "-e trace=/link", "-dr --rm .");
    outcome.succeeds();
    assert!(trace.find("unlink").unwrap() < trace.find("\"./c\"").unwrap(), "{trace}");
}

#[test]
#[ignore = "needs strace"]
fn a_batch_stays_within_the_limit_on_open_files() {
    let script = "touch {1..100}; ulimit -n 32; strace -fZe trace=/open huff -T64 --rm *";
    let sandbox = Sandbox::new();
    assert!(!sandbox.shell(script).ends(0, "").stderr.contains("EMFILE"));
    assert_eq!(sandbox.listing().matches(".huff").count(), 100);
}

#[cfg(target_env = "gnu")]
#[test]
#[ignore = "needs strace"]
fn only_a_short_run_with_memory_to_spare_puts_its_heap_on_huge_pages() {
    let sandbox = Sandbox::with("short", &skewed(100_000));
    sandbox.put("short.huff", &pack(&skewed(100_000)));
    sandbox.put("tiny", TEXT);
    let advice = format!("{}, MADV_HUGEPAGE", 22 * MIB);
    for (before, arguments, is_advised) in [
        ("true", "-3 -c short", true),
        ("true", "-dc short.huff", true),
        ("true", "-t short.huff", true),
        ("true", "-c short", false),
        ("true", "-3 -c tiny", false),
        ("ulimit -v 300000; true", "-3 -c short", false),
    ] {
        let (outcome, trace) = traced_after(before, &sandbox, "-e trace=madvise", arguments);
        outcome.succeeds();
        assert_eq!(trace.contains(&advice), is_advised, "{before}; {arguments}: {trace}");
    }
}
