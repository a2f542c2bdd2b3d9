//! `huff bits`.

use crate::command::{SIX_WORDS, refuses, run, text};

fn bits(verb: &str, code: &str, operand: &str) -> String {
    text(&["bits", verb, "--code", code, operand], b"")
}

#[test]
fn textbook_messages_encode_and_decode() {
    assert_eq!(bits("decode", SIX_WORDS, "111110110001111101"), "decade\n");
    assert_eq!(bits("decode", SIX_WORDS, "10111010111"), "bead\n");
    assert_eq!(bits("encode", SIX_WORDS, "abc"), "0101100\n");
    assert_eq!(bits("decode", "a=000,b=001,c=010,d=011,e=100,f=101", "101000010100"), "face\n");
}

#[test]
fn bits_may_hold_spaces_and_come_as_several_arguments() {
    assert_eq!(text(&["bits", "decode", "--code", SIX_WORDS, " 101 1101", "0", "111"], b""), "bead\n");
}

#[test]
fn standard_input_may_have_a_mark_and_a_line_end() {
    assert_eq!(text(&["bits", "encode", "--code", SIX_WORDS], "\u{feff}abc\r\n".as_bytes()), "0101100\n");
    assert_eq!(text(&["bits", "decode", "--code", SIX_WORDS, "-"], b"0 101\r\n100\n"), "abc\n");
    assert_eq!(text(&["bits", "encode", "--code", "a=0,\\n=1"], b"a\n"), "01\n");
}

#[test]
fn longer_names_are_matched_first_and_printed_apart() {
    assert_eq!(bits("encode", "do=0,d=10,re=11", "dod re"), "01011\n");
    assert_eq!(bits("decode", "do=0,d=10,re=11", "01011"), "do d re\n");
    assert_eq!(bits("decode", "th=0,' '=10,e=11", "0111011"), "the e\n");
}

#[test]
fn faults_in_the_operand_get_their_position() {
    for (verb, code, operand, cause) in [
        ("decode", SIX_WORDS, "011", "end inside a word: `11`, from bit 2"),
        ("decode", "a=0,b=100", "0 0 101", "bit 5 leads nowhere: no word starts with `101`, from bit 3"),
        ("decode", SIX_WORDS, "01 2", "character 4 of the bits, `2`,"),
        ("encode", "é=0,b=1", "éébx", "character 4 of the text, `x`, has no word"),
        ("encode", SIX_WORDS, "a b", "`space`, has no word in the code; quote a space"),
    ] {
        refuses(&["bits", verb, "--code", code, operand], b"", 1, cause);
    }
}

#[test]
fn check_reports_the_prefix_property_kraft_sum_and_fullness() {
    let long = format!("a=0,b=1{}", "0".repeat(200));
    for (code, status, expected) in [
        ("a=0,b=10,c=11", 0, "prefix-free  yes\nKraft's sum  1\nfull tree    yes\n"),
        ("a=0,b=10,c=110", 0, "yes\nKraft's sum  7/8 (less than 1)\nfull tree    no"),
        (&long, 0, "about 0.500000 (less than 1)"),
        ("a=0,b=1,c=10,d=11", 1, "prefix-free  no\nKraft's sum  3/2 (more than 1"),
        ("a=0,b=01,c=11", 1, "no\nKraft's sum  1 (other words"),
    ] {
        let output = run(&["bits", "check", "--code", code], b"");
        assert_eq!(output.status.code(), Some(status), "{code}");
        assert!(String::from_utf8(output.stdout).unwrap().contains(expected), "{code}");
    }
}

#[test]
fn a_bad_code_is_refused_with_the_items_at_fault() {
    for (code, cause) in [
        ("a=0,b=1,c=10,d=11", "huff: --code: not prefix-free: `b=1` is a prefix of `c=10`"),
        ("a=00,b=01,c=0,d=1", "`c=0` is a prefix of `a=00`"),
        ("a=01,b=01", "`a=01` has the same word as `b=01`"),
        ("a=0,a=1", "`a=1` repeats the name of `a=0`"),
        ("a=0,b=12", "the word in `b=12`"),
        ("a=0,b=", "`b=` has no code word"),
        ("", "the list is empty"),
    ] {
        refuses(&["bits", "check", "--code", code], b"", 1, cause);
        refuses(&["bits", "decode", "--code", code, "0001"], b"", 1, cause);
    }
}
