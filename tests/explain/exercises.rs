//! The questions that courses ask of `huff stats` and `huff tree`.

use serde_json::Value;

use crate::command::{column, json, refuses, text};

fn stats(arguments: &str, stdin: &[u8]) -> Value {
    json(&Vec::from_iter(["stats"].into_iter().chain(arguments.split(' '))), stdin)
}

#[track_caller]
fn assert_near(figure: &Value, expected: f64) {
    assert!((figure.as_f64().unwrap() - expected).abs() < 1e-4, "{figure} is not {expected}");
}

#[test]
fn figures_for_a_symbol_are_those_of_the_listed_code() {
    let huffman = stats("--freq 0.2,0.4,0.2,0.1,0.1", b"");
    // As short, and as efficient, but far less even.
    let other = stats("--freq 0.2,0.4,0.2,0.1,0.1 --code 01,1,000,0010,0011", b"");
    for (report, variance) in [(huffman, 0.16), (other, 1.36)] {
        for (key, figure) in
            [("entropy", 2.1219), ("length", 2.2), ("efficiency", 0.9645), ("variance", variance)]
        {
            assert_near(&report["per_symbol"][key], figure);
        }
    }
    assert_near(&stats("--freq 0.2,0.4,0.2,0.1,0.1 --method fixed", b"")["per_symbol"]["length"], 3.0);
    assert_eq!(stats("-", b"")["per_symbol"]["efficiency"], Value::Null);
}

#[test]
fn a_code_of_ones_own_is_costed_beside_the_best() {
    for (arguments, stdin) in [
        ("--freq a:5,b:2,c:1 --code c=1,a=00,b=01", ""),
        ("--freq a:5,b:2,c:1 --code 00,01,1", ""),
        ("--freq 5,2,1 --code a=00,b=01,c=1", ""),
        ("--freq 5,2,1 --code s3=1,s2=01,s1=00", ""),
        ("--text aaaaabbc --lengths a:2,b:2,c:1", ""),
        ("--code a=00,b=01,c=1", "aaaaabbc"),
        ("--freq a:5,b:2,c:1 --code-file -", "a,00\nb,01\nc,1\n"),
    ] {
        let report = stats(arguments, stdin.as_bytes());
        assert_eq!([&report["bits"]["given"], &report["bits"]["huffman"]], [15, 11], "{arguments}");
    }
    let unused = stats("--text aab --code a=0,z=10,b=11", b"");
    assert_eq!(column(&unused["codes"], "count"), "a=2 b=1 z=0");
    refuses(&["stats", "--text", "a b", "--code", "a=0,b=1"], b"", 1, "--code: no word for `space`");
    refuses(&["stats", "--freq", "a:1,b:1,c:1", "--code", "0,1"], b"", 1, "one for each weight");
    refuses(&["stats", "--text", "ab", "--code", "a=0,b=01"], b"", 1, "not prefix-free");
}

#[test]
fn a_code_without_a_source_is_listed_and_drawn() {
    let report = stats("--lengths b:2,a:2,c:1", b"");
    assert_eq!(
        (column(&report["codes"], "code").as_str(), &report["bits"]["given"]),
        ("b=11 a=10 c=0", &Value::Null)
    );
    let drawn = text(&["tree", "--code", "11,0"], b"");
    assert_eq!(drawn, "( )\n ├─0─ s2  0\n └─1─ ( )\n       └─1─ s1  11\n");
    let weighed = text(&["tree", "--code", "a=11,b=0", "--text", "aab"], b"");
    assert_eq!(weighed, "(3)\n ├─0─ b (1)  0\n └─1─ (2)\n       └─1─ a (2)  11\n");
    assert!(text(&["tree", "--code", "11,0", "--format", "dot"], b"").contains(r#"label="s1\n11""#));
    assert!(roxmltree::Document::parse(&text(&["tree", "--code", "11,0", "--format", "svg"], b"")).is_ok());
    refuses(&["tree", "--code", "11,0", "--steps"], b"", 2, "--steps");
}

#[test]
fn a_limit_on_length_gives_the_cheapest_code_within_it() {
    let report = stats("--freq 1,1,2,4,8,16 --max-length 3", b"");
    assert_eq!([&report["bits"]["limited"], &report["bits"]["huffman"]], [72, 62]);
    assert_eq!(column(&report["codes"], "length"), "s6=2 s5=2 s4=3 s3=3 s1=3 s2=3");
    assert!(text(&["tree", "--freq", "1,1,2,4,8,16", "--max-length", "3"], b"").contains("s1 (1)  100\n"));
    refuses(&["stats", "--freq", "1,1,2,4,8,16", "--max-length", "2"], b"", 1, "6 symbols; the least is 3");
    refuses(&["stats", "--freq", "1,1", "--max-length", "2", "--method", "hu-tucker"], b"", 2, "--method");
}

#[test]
fn blocks_of_a_list_approach_the_entropy() {
    for (block, length) in [(1, 1.0), (2, 0.645), (3, 0.5327)] {
        let figures = &stats(&format!("--freq a:90,b:10 --block {block}"), b"")["per_symbol"];
        assert_near(&figures["length"], length);
        assert_near(&figures["entropy"], 0.469);
    }
    assert_eq!(
        column(&stats("--freq a:90,b:10 --block 2", b"")["codes"], "count"),
        "aa=0.81 ab=0.09 ba=0.09 bb=0.01"
    );
    assert!(text(&["tree", "--freq", "a:2,bc:1", "--block", "2"], b"").contains("\"a bc\" (2/9)"));
    // 99 to the tenth does not fit 64 bits.
    assert_near(&stats("--freq 0.99,0.01 --block 10", b"")["per_symbol"]["entropy"], 0.0808);
    refuses(&["stats", "--freq", "1,2,3,4,5,6", "--block", "30"], b"", 1, "more than 100,000 blocks");
    refuses(&["stats", "--freq", "1,2", "--block", "0"], b"", 2, "--block");
}

#[test]
fn a_text_is_cut_into_blocks_or_words() {
    for (arguments, text, counts) in [
        ("--block 2", "abababa", "ab=3 a=1"),
        ("--block 2", "éaé", "a 0xC3=1 0xA9=1 0xC3 0xA9=1"),
        ("--block 2 --symbols chars", "éaéab", "éa=2 b=1"),
        ("--symbols words", "\u{feff} to be\u{a0}or not  to\r\nbe\n", "be=2 to=2 not=1 or=1"),
        ("--symbols words --block 2", "to be  to\nbe or ", "to be=2 or=1"),
    ] {
        let found = stats(arguments, text.as_bytes());
        assert_eq!(column(&found["codes"], "count"), counts);
    }
    // Reads end inside words.
    assert_eq!(
        column(&stats("--symbols words", "語語a ".repeat(300_000).as_bytes())["codes"], "count"),
        "語語a=300000"
    );
    refuses(&["lz", "--symbols", "words"], b"", 2, "a word");
}

#[test]
fn too_many_distinct_blocks_are_refused() {
    let counting = Vec::from_iter((0..1_000_001_u32).flat_map(u32::to_le_bytes));
    refuses(&["tree", "--block", "4"], &counting, 1, "more than 1,000,000 distinct blocks");
}
