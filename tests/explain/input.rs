//! Lists and text files as people type and save them.

use crate::command::{column, json, refuses, text};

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
    ] {
        assert_eq!(counts(&format!("{typed}:1,z:2")), format!("{name}=1 z=2"));
        assert_eq!(counts(&format!("z:2,{typed} = 1")), format!("z=2 {name}=1"));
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
        ("a:1/2", "`a:1/2` is not a number"),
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
