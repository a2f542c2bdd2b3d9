//! Several inputs: `-m` and `-r`.

use crate::sandbox::{Sandbox, TEXT, pack, unpack};

fn sandbox_of(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in names {
        sandbox.put(name, name.as_bytes());
    }
    sandbox
}

#[test]
fn one_bad_file_is_reported_and_the_rest_are_done() {
    let sandbox = sandbox_of(&["a", "b", "b.huff", "c"]);
    sandbox
        .huff("compress -m --rm a missing b c")
        .ends(1, "huff: missing: ")
        .says("huff: b.huff: already exists");
    assert_eq!(sandbox.listing(), "a.huff b b.huff c.huff");
    sandbox.holds_packed("c.huff", b"c");
}

#[test]
fn a_failure_outranks_leftover_bytes_in_the_status() {
    let sandbox = Sandbox::with("long.huff", &[&pack(TEXT), TEXT].concat());
    sandbox.put("good.huff", &pack(TEXT));
    sandbox.huff("decompress -m long.huff good.huff").ends(3, "long.huff");
    sandbox.huff("decompress -fm missing.huff long.huff good.huff").ends(1, "long.huff");
}

#[test]
fn no_output_lands_on_another_input_in_either_order() {
    for list in ["a a.huff b", "b a.huff a", "a link b"] {
        let sandbox = sandbox_of(&["a", "a.huff", "b"]);
        sandbox.link("link", "a.huff");
        sandbox.huff(&format!("compress -f --rm -m {list}")).ends(1, "huff: a: its output would land on");
        sandbox.holds("a.huff", b"a.huff");
        assert_eq!(sandbox.listing(), "a a.huff b.huff link");
    }
}

#[test]
fn no_output_lands_on_an_input_that_has_failed() {
    let sandbox = Sandbox::with("a.huff", &pack(TEXT));
    sandbox.put("a", b"older");
    sandbox.huff("decompress -fm a.huff a").ends(1, "would land on");
    sandbox.holds("a", b"older");
}

#[test]
fn stdout_does_not_land_on_a_later_input() {
    let sandbox = sandbox_of(&["a", "b"]);
    sandbox.shell("huff compress -cm a b >>b").ends(1, "would land on");
    sandbox.holds("b", b"b");
}

#[test]
fn an_output_does_not_become_a_later_input() {
    let sandbox = sandbox_of(&["a"]);
    sandbox.huff("compress --rm -m a a.huff").ends(1, "huff: a.huff: No such file");
    assert_eq!(sandbox.listing(), "a.huff");
}

#[test]
fn two_inputs_with_one_output_are_both_left_alone() {
    let sandbox = Sandbox::with("d/a.huff", &pack(b"first"));
    sandbox.put("d/a.gz", &pack(b"second"));
    for inputs in ["-r d", "-m d/a.huff ./d/../d/a.gz"] {
        sandbox.huff(&format!("decompress -f --rm {inputs}")).ends(1, "and so would");
        assert_eq!(sandbox.listing(), "d/a.gz d/a.huff");
    }
}

#[test]
fn an_output_of_this_run_is_not_replaced_under_another_name() {
    let sandbox = sandbox_of(&["a", "b"]);
    sandbox.link("b.huff", "a.huff");
    sandbox.huff("compress -f --rm -m a b").ends(1, "has just been written");
    sandbox.holds_packed("a.huff", b"a");
    sandbox.holds("b", b"b");
}

#[test]
fn an_input_named_twice_is_done_once() {
    let sandbox = sandbox_of(&["d/a"]);
    sandbox.huff("compress --rm -r d d/a ./d").succeeds();
    assert_eq!(sandbox.listing(), "d/a.huff");
}

#[test]
fn many_inputs_to_stdout_are_joined_in_order() {
    let sandbox = sandbox_of(&["a", "b"]);
    assert_eq!(unpack(&sandbox.pipe("compress -cm b - a b", b"-").succeeds().stdout), b"b-ab");
}

#[test]
fn folders_are_walked_there_and_back() {
    let sandbox = sandbox_of(&["d/.hidden", "d/one", "d/sub/two"]);
    sandbox.huff("compress -r --rm d").succeeds();
    assert_eq!(sandbox.listing(), "d/.hidden.huff d/one.huff d/sub/two.huff");
    sandbox.put("d/plain", TEXT);
    sandbox.huff("decompress -r --rm d").succeeds();
    assert_eq!(sandbox.listing(), "d/.hidden d/one d/plain d/sub/two");
    sandbox.holds("d/sub/two", b"d/sub/two");
}

#[test]
fn the_walk_skips_what_is_compressed_and_says_so_when_asked() {
    let sandbox = sandbox_of(&["d/a.gz", "d/b.huff", "d/c.ZIP", "d/d.zst"]);
    sandbox.huff("compress -r d").succeeds();
    sandbox.huff("compress -rv d").ends(0, "d/b.huff: skipped, already compressed");
    assert_eq!(sandbox.listing(), "d/a.gz d/b.huff d/c.ZIP d/d.zst");
}

#[test]
fn the_walk_follows_no_link_and_opens_no_fifo() {
    let sandbox = sandbox_of(&["d/a", "outside/b"]);
    sandbox.link("d/to-file", "../outside/b");
    sandbox.link("d/to-folder", "../outside");
    sandbox.shell("mkfifo d/pipe; huff compress -r --rm d").succeeds();
    assert_eq!(sandbox.listing(), "d/a.huff d/pipe d/to-file d/to-folder outside/b");
}

#[test]
fn a_file_that_turns_into_a_link_after_the_walk_is_not_followed() {
    let sandbox = sandbox_of(&["d/a", "outside"]);
    // The FIFO is opened only after the walk, and holds the run until it is closed.
    let script = "mkfifo pipe; huff compress -r pipe d & exec 3>pipe
                  ln -sf ../outside d/a; exec 3>&-; wait $!";
    sandbox.shell(script).ends(1, "huff: d/a: is gone, or is no longer a regular file");
    assert_eq!(sandbox.listing(), "d/a outside pipe pipe.huff");
}

#[test]
fn the_walk_does_not_write_into_a_fifo_that_has_an_outputs_name() {
    let sandbox = sandbox_of(&["d/a"]);
    sandbox.shell("mkfifo d/a.huff; huff compress -rf d").ends(1, "huff: d/a.huff: is not a regular file");
}

#[test]
fn more_inputs_than_descriptors_can_be_done() {
    let sandbox = Sandbox::new();
    sandbox.shell("touch {1..100}; ulimit -n 32; huff compress -m --rm *").succeeds();
    assert_eq!(sandbox.listing().matches(".huff").count(), 100);
}
