//! What differs between a terminal and a pipe.

use std::fs::File;
use std::io::Read;
use std::process::Command;

use rustix::fs::{Mode, OFlags, open};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::command::text;

fn on_terminal(arguments: &[&str], environment: &[(&str, &str)]) -> String {
    on_screen((80, 24), arguments, environment)
}

/// All that a run shows on a terminal of so many columns and lines, which is its input and both its outputs.
fn on_screen((ws_col, ws_row): (u16, u16), arguments: &[&str], environment: &[(&str, &str)]) -> String {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    tcsetwinsize(&screen, Winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap();
    let terminal = || open(&name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty()).unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_huff"))
        .args(arguments)
        .env_clear()
        .env("TERM", "xterm")
        .envs(environment.iter().copied())
        .stdin(terminal())
        .stdout(terminal())
        .stderr(terminal())
        .spawn()
        .unwrap();
    let mut shown = Vec::new();
    // Linux ends the reading with an error once the child has closed its side.
    let _ = File::from(screen).read_to_end(&mut shown);
    child.wait().unwrap();
    String::from_utf8(shown).unwrap().replace("\r\n", "\n")
}

#[test]
fn colour_needs_a_terminal_and_no_no_color() {
    for command in ["stats", "tree", "lz"] {
        let arguments = [command, "--text", "ABRACADABRA"];
        let piped = text(&arguments, b"");
        assert!(on_terminal(&arguments, &[]).contains("\x1b[") && !piped.contains('\x1b'));
        assert_eq!(on_terminal(&arguments, &[("NO_COLOR", "1")]), piped);
    }
}

#[test]
fn decoded_controls_are_escaped_on_a_terminal_only() {
    let arguments = ["bits", "decode", "--code", "\\x1b=0,c=1", "01"];
    assert_eq!(on_terminal(&arguments, &[]), "\\u{1b}c\n");
    assert_eq!(text(&arguments, b""), "\x1bc\n");
}

#[test]
fn a_forgotten_input_is_not_waited_for() {
    for arguments in [&["stats"][..], &["bits", "encode", "--code", "a=0"]] {
        assert!(on_terminal(arguments, &[]).contains("nothing to read"));
    }
}

const PLAIN: &[(&str, &str)] = &[("NO_COLOR", "1")];
/// A text with repeats and long characters, which gets most of the lines that `huff stats` has.
const MANUAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/codes.md");

#[test]
fn stats_fills_one_screen_with_the_most_frequent_rows() {
    let piped = text(&["stats", MANUAL], b"");
    // The rows left out may widen a column.
    let cells = |line: &str| Vec::from_iter(line.split_whitespace().map(str::to_owned));
    let rows = Vec::from_iter(piped.lines().skip(3).take_while(|line| !line.is_empty()).map(cells));
    for lines in [21, 24, 50] {
        let shown = on_screen((80, lines), &["stats", MANUAL], PLAIN);
        assert_eq!(shown.lines().count(), usize::from(lines) - 1, "{shown}");
        let listed = Vec::from_iter(shown.lines().map(cells).filter(|line| rows.contains(line)));
        assert!(listed.len() > 2 && rows.starts_with(&listed), "{shown}");
        assert!(shown.contains(&format!("and {} more", rows.len() - listed.len())), "{shown}");
        assert_eq!(shown.lines().last(), piped.lines().last());
    }
    assert_eq!(on_terminal(&["stats", "--all", MANUAL], PLAIN), piped);
    assert!(on_terminal(&["stats", "--method", "hu-tucker", MANUAL], PLAIN).contains("\ne "));
}

#[test]
fn nothing_is_wider_than_the_terminal() {
    let doubling = Vec::from_iter((0..60).map(|power| (1_u64 << power).to_string())).join(",");
    let long_names = format!("{}:1,b:2", "n".repeat(200));
    let slow_ambiguity = format!("{},{}", "0".repeat(70), "0".repeat(71));
    for arguments in [
        &["stats", MANUAL][..],
        &["stats", "--all", "--freq", &doubling],
        &["stats", "--freq", &long_names],
        &["tree", "--steps", "--freq", &doubling],
        &["tree", "--freq", &long_names],
        &["lz", "--text", &"\x01\x02".repeat(40)],
        &["bits", "check", "--code", &slow_ambiguity],
        &["stats", "--freq", "a:1", "b:2"],
        &["stats", "ABRACADABRA"],
    ] {
        for columns in [50, 80] {
            let shown = on_screen((columns, 24), arguments, PLAIN);
            assert!(shown.lines().all(|line| line.chars().count() <= columns.into()), "{shown}");
        }
    }
    for command in ["stats", "tree", "lz", "bits", "bits encode", "bits decode", "bits check"] {
        let shown = on_terminal(&Vec::from_iter(command.split(' ').chain(["--help"])), PLAIN);
        assert!(shown.contains("Usage") && shown.lines().all(|line| line.chars().count() <= 80), "{shown}");
    }
}

#[test]
fn tables_and_trees_narrow_before_they_fold() {
    let doubling = Vec::from_iter((0..30).map(|power| (1 << power).to_string())).join(",");
    let long_names = format!("{}:1,b:2", "n".repeat(200));
    for arguments in [["tree", "--freq", &doubling], ["stats", "--freq", &long_names]] {
        assert_eq!(on_terminal(&arguments, PLAIN).lines().count(), text(&arguments, b"").lines().count());
    }
}
