//! Lists and text files as people type and save them.

use crate::command::{column, json, refuses, run, text};

fn counts(list: &str) -> String {
    column(&json(&["stats", "--method", "fixed", "--freq", list], b"")["codes"], "count")
}

#[test]
fn lists_take_any_separator_and_stray_spaces() {
    for list in [
        "a:1,b:2,c:3",
        "a=1;b=2;c=3;",
        "a:1 b=2\tc:3",
        "  a : 1 ,  b= 2 ,c\t:3 , ",
        "a:1\r\nb:2\rc:3\n\n",
        "\u{feff}a:\u{a0}1\u{2028}b:+2.0\u{85}c:0.3e1",
        "'a':1, \"b\" : 2, \\x63:003",
    ] {
        assert_eq!(counts(list), "a=1 b=2 c=3", "{list:?}");
    }
}

#[test]
fn any_character_can_be_a_name() {
    for (typed, name) in [
        ("' '", " "),
        ("\\ ", " "),
        ("\",\"", ","),
        ("\\,", ","),
        ("':'", ":"),
        ("'='", "="),
        ("\\:", ":"),
        ("'", "'"),
        ("'''", "'"),
        ("\"'\"", "'"),
        ("\\\\", "\\"),
        ("\\n", "\n"),
        ("\\u{1F600}", "😀"),
        ("it's", "it's"),
        ("'New York'", "New York"),
        ("-", "-"),
        ("5", "5"),
        (",", ","),
        (";", ";"),
        ("space", " "),
        ("Tab", "\t"),
        ("0x1b", "\x1b"),
        ("U+00A0", "\u{a0}"),
        ("'space'", "space"),
        ("0x41", "0x41"),
    ] {
        assert_eq!(counts(&format!("{typed}:1,z:2")), format!("{name}=1 z=2"));
        assert_eq!(counts(&format!("z:2,{typed}= 1")), format!("z=2 {name}=1"));
        if !matches!(typed, "," | ";") {
            assert_eq!(counts(&format!("z:2,{typed} = 1")), format!("z=2 {name}=1"));
        }
    }
}

#[test]
fn a_bad_item_is_quoted_with_its_fault() {
    for (list, cause) in [
        ("a:1,b:2,a:3", "`a:3` repeats the name of `a:1`"),
        ("a:1,b:-2", "`b:-2` has a negative weight"),
        ("a:1,b", "`b` has no weight"),
        ("a:,b:1", "`a:` has no weight"),
        ("a: b:1", "`a:` has no weight"),
        ("a:\n1:2", "`a:` has no weight"),
        ("a:0,5,b:0,5", "`a:0,5` has a comma"),
        ("a:0,25; b:0,75", "`a:0,25` has a comma"),
        ("a:1,000.5 b:1", "`a:1,000.5` has a comma"),
        ("a:1, :2", "`:2` has no name"),
        ("a:1/0", "`a:1/0` divides by zero"),
        ("a:1/-2", "`a:1/-2` has a negative weight"),
        ("a:1/2/3", "`a:1/2/3` is not a number"),
        ("a:1/4294967311,b:1/4294967357,c:1/4294967371", "over the list's common denominator"),
        ("0,4 0,6", "`0,4` may be one weight or several"),
        ("0,4;0,2;1", "`0,4` may be one weight or several"),
        ("1,000,2,000", "may be one weight or several"),
        ("1 000", "`000` may be one weight or several"),
        ("1,2,x", "`x` is not a number"),
        ("1,b:2", "`1` has no weight"),
        ("a:.", "`a:.` is not a number"),
        ("a:NaN", "`a:NaN` is not a number"),
        ("'a:1", "`'a:1` has no closing quote"),
        ("\\q:1", "`\\q:1` has an unknown escape"),
        ("a:18446744073709551616", "`a:18446744073709551616` has too many digits"),
        ("a:1e99999999999", "too many digits"),
        ("a:1e-2147483648", "too many digits"),
        ("a:1000,b:1e-18", "`a:1000` has too many digits to keep exact to the list's 18 decimal places"),
        ("\x1b[2J", "`\\u{1b}[2J` has no weight"),
    ] {
        refuses(&["stats", "--freq", list], b"", 1, cause);
    }
}

#[test]
fn every_marked_encoding_gives_the_same_table() {
    let plain = "naïve 語 😀\r\n";
    let marked = format!("\u{feff}{plain}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for command in ["tree", "lz"] {
        let expected = text(&[command, "--text", plain], b"");
        for bytes in [plain.as_bytes(), marked.as_bytes(), &utf16(u16::to_le_bytes), &utf16(u16::to_be_bytes)]
        {
            assert_eq!(text(&[command, "--symbols", "chars"], bytes), expected);
        }
    }
}

#[test]
fn other_encodings_get_their_offset_and_a_remedy() {
    let late = [&vec![b'a'; 100_000][..], b"\xFFa"].concat();
    for (bytes, cause) in [
        (&b"caf\xE9 au lait"[..], "not UTF-8 at byte offset 3"),
        (&late, "not UTF-8 at byte offset 100000"),
        (b"ab\xE8\xAA", "the text ends inside the character at byte offset 2"),
        (b"\xFF\xFEa\0\0\xDCa\0", "not UTF-16: half of a surrogate pair at byte offset 4"),
        (b"a\0b\0c\0", "this looks like UTF-16, but has no byte-order mark at byte offset 0"),
        (b"\xFF\xFE\0\0a\0\0\0", "cannot read UTF-32, whose byte-order mark is at byte offset 0"),
    ] {
        for command in ["stats", "tree", "lz"] {
            let message = format!("huff: stdin: {cause}; save it as UTF-8, or use --symbols bytes\n");
            refuses(&[command, "--symbols", "chars"], bytes, 1, &message);
        }
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let bytes: Vec<u8> = (0..=u8::MAX).chain(0..=u8::MAX).collect();
    let characters: String = bytes.iter().copied().map(char::from).collect();
    let names = "\\x1b[2J:1,\\u{9b}x:2,a\\rb:3";
    for command in
        [&["stats"][..], &["stats", "--json"], &["tree", "--steps"], &["tree", "--format", "dot"], &["lz"]]
    {
        let mut shown = text(command, &bytes)
            + &text(&[command, &["--symbols", "chars"]].concat(), characters.as_bytes());
        if command != ["lz"] {
            let listed = text(&[command, &["--freq", names]].concat(), b"");
            assert!(listed.contains("[2J"), "{listed}");
            shown += &listed;
        }
        assert!(shown.chars().all(|character| character == '\n' || !character.is_control()), "{command:?}");
    }
}

#[test]
fn two_sources_at_once_are_wrong_usage() {
    refuses(&["stats", "file", "--text", "a"], b"", 2, "--text");
    refuses(&["tree", "--freq", "a:1", "--text", "a"], b"", 2, "--freq");
}

#[test]
fn weights_are_read_as_books_print_them() {
    for list in [
        "a:1/2,b:1/8,c:3/8",
        "a=50%; b=12.5 %; c=0.375",
        "a: ½, b: 1 / 8, c: 1.5/4",
        "{'a': 0.5, 'b': '1/8', 'c': ⅜}",
    ] {
        assert_eq!(counts(list), "a=0.5 b=0.125 c=0.375", "{list}");
    }
    for list in ["0.5,0.125,0.375", "1/2, 1/8,3/8", "50 % 12.5 % 37.5 %", "(½; ⅛; ⅜)", "[.5\n.125\n.375]"]
    {
        assert_eq!(counts(list), "s1=0.5 s2=0.125 s3=0.375", "{list}");
    }
    assert_eq!(counts("1,2,3\n4,5"), "s1=1 s2=2 s3=3 s4=4 s5=5");
    assert_eq!(counts("a:1 %:2"), "a=1 %=2");
    assert_eq!(counts("space:1,time:2"), "space=1 time=2");
}

#[test]
fn fractions_tie_as_their_whole_multiples_do() {
    // In floats, 1/10 + 1/5 is more than 3/10.
    let steps = text(&["tree", "--steps", "--freq", "a:1/10,b:1/5,c:3/10,d:1/3,e:1/15"], b"");
    assert!(steps.contains("e:1/15 + a:1/10 = #1:1/6") && steps.contains("#4:1\n"), "{steps}");
    let words = |list| column(&json(&["stats", "--freq", list], b"")["codes"], "code");
    assert_eq!(words("1/3,1/3,1/9,1/9,1/9"), words("3,3,1,1,1"));
    assert_eq!(words("10%,70%,80%,80%"), words("1,7,8,8"));
}

#[test]
fn the_floats_of_a_script_lose_only_digits_that_do_not_fit() {
    let shown = text(&["stats", "--json", "--freq", "a:0.9999833333333333,b:1.6666666666666667e-05"], b"");
    assert!(shown.contains(":0.9999833333333333,") && shown.contains(":0.0000166666666666667,"), "{shown}");
}

#[test]
fn likely_slips_get_a_hint() {
    for (arguments, status, hint) in [
        ("stats ABRACADABRA", 1, "put --text before it"),
        ("tree a:1,b:2", 1, "weights go after --freq"),
        (
            "stats --freq a:1, b:2, c:3",
            2,
            "`b:2,` would be a file beside --freq; a list with spaces needs quotes",
        ),
        ("stats --text two words", 2, "in quotes"),
        ("lz two words", 2, "--text 'in quotes'"),
        ("bits encode --code a=0 b=1 ab", 2, "in quotes"),
        ("bits decode --code a=0 b=1 01", 1, "needs quotes"),
        ("bits check 0,10,11", 2, "a code goes after --code"),
        ("tree --text ab -o picture.svg", 2, "--format svg > picture.svg"),
    ] {
        refuses(&Vec::from_iter(arguments.split(' ')), b"", status, hint);
    }
}

#[test]
fn text_counted_in_bytes_gets_a_hint_unless_that_was_asked_for() {
    let is_hinted = |arguments: &[&str], input: &[u8]| {
        let output = run(arguments, input);
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap().contains("--symbols chars")
    };
    for command in ["stats", "tree", "lz"] {
        assert!(is_hinted(&[command], "naïve".as_bytes()));
        assert!(!is_hinted(&[command, "--symbols", "bytes"], "naïve".as_bytes()));
        assert!(!is_hinted(&[command], b"naive") && !is_hinted(&[command], b"na\xEFve"));
    }
    assert!(is_hinted(&["stats"], ("a".repeat(3 << 20) + "é").as_bytes()));
}
