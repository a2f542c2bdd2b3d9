//! The output gets the input's mode, time and owner, and never more readers.

use std::fs::File;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::time::{Duration, SystemTime};

use crate::sandbox::{HUFF, Outcome, Sandbox, TEXT};

const NOBODY: u32 = 65534;

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

/// Runs huff without root's rights, as the owner of the sandbox and of `in`.
fn as_ordinary_user(sandbox: &Sandbox, arguments: &str) -> Outcome {
    if !is_root() {
        return sandbox.huff(arguments);
    }
    // The build folder may be closed to other users.
    let elsewhere = Sandbox::new();
    elsewhere.shell(&format!("cp '{HUFF}' huff; chmod 755 . huff")).succeeds();
    for name in ["", "in"] {
        chown(sandbox.path(name), Some(NOBODY), None).unwrap();
    }
    let mut command = sandbox.program(elsewhere.path("huff"));
    command.args(arguments.split(' ')).uid(NOBODY).gid(NOBODY);
    Outcome::feeding(command, b"")
}

#[test]
fn mode_and_time_make_the_round_trip_whatever_the_umask() {
    let time = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_000);
    for mode in [0o400, 0o640, 0o755, 0o666] {
        let sandbox = Sandbox::with("in", TEXT);
        File::open(sandbox.path("in")).unwrap().set_modified(time).unwrap();
        sandbox.chmod("in", mode);
        sandbox.shell("umask 077; huff compress in; umask 0; huff decompress in.huff out").succeeds();
        for name in ["in.huff", "out"] {
            assert_eq!(sandbox.mode(name), mode);
            assert_eq!(sandbox.path(name).metadata().unwrap().modified().unwrap(), time);
        }
    }
}

#[test]
fn set_user_id_is_not_handed_on() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.chmod("in", 0o4755);
    sandbox.huff("compress in").succeeds();
    assert_eq!(sandbox.mode("in.huff"), 0o755);
}

#[test]
fn owner_and_group_are_handed_on_where_allowed() {
    let sandbox = Sandbox::with("in", TEXT);
    let own_group = rustix::process::getgroups().unwrap().last().map(|group| group.as_raw());
    let (user, group) = if is_root() { (Some(NOBODY), Some(NOBODY)) } else { (None, own_group) };
    chown(sandbox.path("in"), user, group).unwrap();
    sandbox.huff("compress in").succeeds();
    let owner =
        |name| sandbox.path(name).metadata().map(|metadata| (metadata.uid(), metadata.gid())).unwrap();
    assert_eq!(owner("in.huff"), owner("in"));
}

/// Only root can make an input whose owner is not in its group; otherwise group and mode both stay.
#[test]
fn the_groups_rights_go_to_no_other_group() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.chmod("in", 0o640);
    as_ordinary_user(&sandbox, "compress in").succeeds();
    assert_eq!(sandbox.mode("in.huff"), if is_root() { 0o600 } else { 0o640 });
}

#[test]
fn a_replaced_file_does_not_lend_its_mode() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.shell("touch out; chmod 666 out; chmod 600 in; huff compress -f in out").succeeds();
    assert_eq!(sandbox.mode("out"), 0o600);
}

#[test]
fn stdin_hands_on_a_files_mode_and_a_pipe_leaves_it_to_the_umask() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.chmod("in", 0o600);
    sandbox.shell("umask 022; huff compress - redirected <in; cat in | huff compress - piped").succeeds();
    assert_eq!((sandbox.mode("redirected"), sandbox.mode("piped")), (0o600, 0o644));
}

#[test]
fn a_fifos_mode_limits_the_output_as_the_umask_does() {
    let sandbox = Sandbox::new();
    sandbox.shell("umask 022; mkfifo -m 770 pipe; echo data >pipe & huff compress pipe").succeeds();
    assert_eq!(sandbox.mode("pipe.huff"), 0o640);
}

#[test]
fn an_input_that_cannot_be_removed_is_left_over() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.put("locked/file", TEXT);
    sandbox.chmod("locked/file", 0o644);
    sandbox.chmod("locked", 0o555);
    let outcome = as_ordinary_user(&sandbox, "compress --rm locked/file out");
    sandbox.chmod("locked", 0o755);
    outcome.ends(3, "huff: locked/file: not removed: Permission denied");
    sandbox.holds_packed("out", TEXT);
}

#[test]
fn a_folder_that_cannot_be_read_is_reported_and_the_walk_goes_on() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.put("closed/file", TEXT);
    sandbox.chmod("closed", 0o000);
    let outcome = as_ordinary_user(&sandbox, "compress -r .");
    sandbox.chmod("closed", 0o755);
    outcome.ends(1, "huff: ./closed: Permission denied");
    assert_eq!(sandbox.listing(), "closed/file in in.huff");
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::OpenOptions;
    use std::os::unix::fs::MetadataExt;

    use rustix::fs::{XattrFlags, getxattr, setxattr};

    use super::NOBODY;
    use crate::sandbox::{Outcome, Sandbox, TEXT, await_output};

    #[test]
    fn the_output_is_private_while_it_is_written() {
        let sandbox = Sandbox::new();
        sandbox.shell("mkfifo -m 600 pipe").succeeds();
        let feed = OpenOptions::new().read(true).write(true).open(sandbox.path("pipe")).unwrap();
        let mut child =
            sandbox.program("sh").args(["-c", "umask 0; exec huff compress pipe"]).spawn().unwrap();
        let mode = await_output(&sandbox, &mut child, "pipe").metadata().unwrap().mode();
        drop(feed);
        Outcome::of(child).succeeds();
        assert_eq!(mode & 0o777, 0o600);
    }

    const ACCESS: &str = "system.posix_acl_access";

    /// An access control list, as the kernel stores it, that lets one more user read and the group nothing.
    fn list_with_one_more_reader() -> Vec<u8> {
        let (owner, user, group, mask, others, unnamed) = (0x01u16, 0x02, 0x04, 0x10, 0x20, u32::MAX);
        let entries = [(owner, 6u16, unnamed), (user, 4, NOBODY), (group, 0, unnamed), (mask, 4, unnamed)];
        let mut list = 2u32.to_le_bytes().to_vec();
        for (tag, rights, id) in entries.into_iter().chain([(others, 0, unnamed)]) {
            list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
        }
        list
    }

    /// Compresses `in` after putting that list on `holder`, and compares the lists of input and output.
    fn has_the_inputs_list(holder: &str, attribute: &str) -> bool {
        let sandbox = Sandbox::with("in", TEXT);
        sandbox.chmod("in", 0o640);
        let set =
            setxattr(sandbox.path(holder), attribute, &list_with_one_more_reader(), XattrFlags::empty());
        set.expect("TMPDIR must be on a file system with access control lists");
        sandbox.huff("compress in").succeeds();
        let list_of = |name| {
            let mut list = [0; 256];
            getxattr(sandbox.path(name), ACCESS, &mut list).map(|length| list[..length].to_vec())
        };
        list_of("in.huff") == list_of("in") && sandbox.mode("in.huff") == 0o640
    }

    #[test]
    #[ignore = "needs a file system with access control lists"]
    fn an_access_list_is_handed_on() {
        assert!(has_the_inputs_list("in", ACCESS));
    }

    #[test]
    #[ignore = "needs a file system with access control lists"]
    fn a_folders_default_access_list_adds_no_readers() {
        assert!(has_the_inputs_list("", "system.posix_acl_default"));
    }
}
