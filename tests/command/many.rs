//! Several inputs: `-m` and `-r`.

use crate::sandbox::{MIB, Sandbox, TEXT, no_such_file, pack, skewed, unpack};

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

#[cfg(unix)]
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

#[cfg(unix)]
#[test]
fn stdout_does_not_land_on_a_later_input() {
    let sandbox = sandbox_of(&["a", "b"]);
    sandbox.shell("huff compress -cm a b >>b").ends(1, "would land on");
    sandbox.holds("b", b"b");
}

#[test]
fn an_output_does_not_become_a_later_input() {
    let sandbox = sandbox_of(&["a"]);
    sandbox.huff("compress --rm -m a a.huff").ends(1, &format!("huff: a.huff: {}", no_such_file()));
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

#[cfg(unix)]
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
    sandbox.huff("compress -r d").ends(0, "d/a.gz: skipped with 1 other file");
    sandbox.huff("compress -rv d").ends(0, "d/b.huff: skipped, already compressed");
    assert_eq!(sandbox.listing(), "d/a.gz d/b.huff d/c.ZIP d/d.zst");
}

#[cfg(unix)]
#[test]
fn the_walk_follows_no_link_and_opens_no_fifo() {
    let sandbox = sandbox_of(&["d/a", "outside/b"]);
    sandbox.link("d/to-file", "../outside/b");
    sandbox.link("d/to-folder", "../outside");
    sandbox.shell("mkfifo d/pipe; huff compress -r --rm d").succeeds();
    assert_eq!(sandbox.listing(), "d/a.huff d/pipe d/to-file d/to-folder outside/b");
}

#[cfg(unix)]
#[test]
fn a_file_that_turns_into_a_link_after_the_walk_is_not_followed() {
    let sandbox = sandbox_of(&["d/a", "outside"]);
    // The FIFO is opened only after the walk, and holds the run until it is closed.
    let script = "mkfifo pipe; huff compress -r pipe d & exec 3>pipe
                  ln -sf ../outside d/a; exec 3>&-; wait $!";
    sandbox.shell(script).ends(1, "huff: d/a: is gone, or is no longer a regular file");
    assert_eq!(sandbox.listing(), "d/a outside pipe pipe.huff");
}

#[cfg(unix)]
#[test]
fn the_walk_does_not_write_into_a_fifo_that_has_an_outputs_name() {
    let sandbox = sandbox_of(&["d/a"]);
    sandbox.shell("mkfifo d/a.huff; huff compress -rf d").ends(1, "huff: d/a.huff: is not a regular file");
}

#[cfg(unix)]
#[test]
fn more_inputs_than_descriptors_can_be_done() {
    let sandbox = Sandbox::new();
    let script = "mkdir {1..100}; touch {1..100}/a; ulimit -n 32; huff -T64 -r --rm .; huff -T64 -dr --rm --output-dir out *";
    sandbox.shell(script).succeeds();
    assert!(
        sandbox.listing().split(' ').filter(|name| name.starts_with("out/") && name.ends_with("/a")).count()
            == 100
    );
    assert!(!sandbox.listing().contains(".huff"));
}

/// Files whose names are in order, and whose sizes are not: a few are too large to run beside others.
fn uneven_files() -> (Sandbox, Vec<(String, Vec<u8>)>) {
    let (sandbox, data) = (Sandbox::new(), skewed(MIB + 100));
    let size = |number| if number % 29 == 7 { MIB + 1 } else { [200_000, 10, 0, 3000][number % 4] };
    let files = Vec::from_iter(
        (0..60).map(|number| (format!("{number:02}"), data[number..][..size(number)].to_vec())),
    );
    files.iter().for_each(|(name, contents)| sandbox.put(name, contents));
    (sandbox, files)
}

#[cfg(unix)]
#[test]
fn side_by_side_each_file_gets_the_bytes_that_it_would_alone() {
    let (sandbox, files) = uneven_files();
    let packed = Vec::from_iter(
        files.iter().map(|(_, data)| huff::compress(data, &huff::Options::new().level(1)).unwrap()),
    );
    sandbox.shell("huff -T4 -1 -c *").succeeds().prints(&packed.concat());
    sandbox.shell("huff -T4 -1 --rm *").succeeds();
    for ((name, _), packed) in files.iter().zip(&packed) {
        sandbox.holds(format!("{name}.huff"), packed);
    }
    let originals = Vec::from_iter(files.into_iter().flat_map(|(_, data)| data));
    sandbox.shell("huff -T4 -dc *").succeeds().prints(&originals);
}

#[test]
fn test_and_info_tell_of_many_files_as_one_thread_does() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    for number in 0..60 {
        let size = if number % 29 == 7 { MIB + 1 } else { [90_000, 10, 0, 3000][number % 4] };
        let packed = pack(&Vec::from_iter(std::iter::repeat_with(|| rng.u8(..)).take(size)));
        let contents = match number {
            13 | 36 => packed[..packed.len() - 3].to_vec(),
            21 => [&packed, TEXT].concat(),
            _ => packed,
        };
        sandbox.put(format!("d/{number:02}.{}", if number == 40 { "txt" } else { "huff" }), &contents);
    }
    for (command, lines) in [("-tv", 61), ("-l", 4), ("-lv", 5)] {
        let [alone, together] = [1, 4].map(|threads| {
            sandbox.huff(&format!("{command} -T{threads} -r d missing.huff")).ends(1, "13.huff")
        });
        assert_eq!(alone.stderr.lines().count(), lines);
        assert_eq!((&alone.stderr, alone.text()), (&together.stderr, together.text()));
    }
}

#[cfg(unix)]
#[test]
fn messages_of_every_kind_keep_the_order_of_the_inputs() {
    for flags in ["", "--rm"] {
        let (sandbox, files) = uneven_files();
        sandbox.shell("rm 13; mkdir 21.huff; touch 30.huff; ln 41 link; rm 50; mkdir 50").succeeds();
        let names = Vec::from_iter(files.iter().map(|(name, _)| name.as_str()));
        let said = sandbox.huff(&format!("-T4 -v {flags} {}", names.join(" "))).ends(1, "56 files").stderr;
        let mut subjects = Vec::from_iter(said.lines().map(|line| &line.trim_start_matches("huff: ")[..2]));
        subjects.pop();
        subjects.dedup();
        assert_eq!(subjects, names);
    }
}

#[test]
fn stdout_gets_in_its_place_what_is_too_large_to_hold_and_what_precedes_damage() {
    let (sandbox, zeros) = (Sandbox::with("small", &pack(TEXT)), vec![0; 5 * MIB]);
    sandbox.put("swells", &pack(&zeros));
    sandbox.put("cut", &[&pack(b"whole")[..], &pack(TEXT)[..20]].concat());
    let outcome = sandbox.huff("-T3 -dc small swells small cut small").ends(1, "huff: cut: cut short");
    assert_eq!(outcome.stderr.lines().count(), 1);
    outcome.prints(&[TEXT, &zeros, TEXT, b"whole", TEXT].concat());
}

#[test]
fn a_file_that_swells_and_then_fails_gives_stdout_its_start_once() {
    let (sandbox, zeros) = (Sandbox::with("small", &pack(TEXT)), vec![0; 5 * MIB]);
    sandbox.put("cut", &[&pack(&zeros)[..], &pack(TEXT)[..20]].concat());
    for threads in [1, 3] {
        let outcome =
            sandbox.huff(&format!("-T{threads} -dc small cut small cut")).ends(1, "huff: cut: cut short");
        assert_eq!(outcome.stderr.lines().count(), 2);
        outcome.prints(&[TEXT, &zeros, TEXT, &zeros].concat());
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_the_files_that_wait_for_their_turn() {
    let sandbox = Sandbox::with("swells", &pack(&vec![7; 5 * MIB]));
    let outcome =
        sandbox.shell("huff -T3 -dc swells swells swells swells | (sleep 0.3; head -c1) || echo $?");
    outcome.succeeds().prints(b"\x07141\n");
}

#[cfg(unix)]
#[test]
fn a_fifo_among_the_outputs_is_opened_once() {
    let sandbox = sandbox_of(&["a", "b", "c"]);
    sandbox.shell("mkfifo b.huff; cat b.huff >got & huff -T3 a b c; wait").succeeds();
    sandbox.holds_packed("got", b"b");
}
