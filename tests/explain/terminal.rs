//! What differs between a terminal and a pipe.

use std::fs::File;
use std::io::Read;
use std::process::Command;

use rustix::fs::{Mode, OFlags, open};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::command::text;

/// All that a run shows on a terminal, which is its input and both its outputs.
fn on_terminal(arguments: &[&str], environment: &[(&str, &str)]) -> String {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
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
