//! `huff lz`.

use serde_json::json;

use crate::command::{column, json, refuses, text};

#[test]
fn abracadabra_parses_as_in_the_textbook() {
    let report = json(&["lz", "--text", "ABRACADABRA"], b"");
    assert_eq!(
        report["tokens"],
        json!([[0, 65], [0, 66], [0, 82], [3, 1], [0, 67], [2, 1], [0, 68], [7, 4]])
    );
    assert_eq!(column(&report["distance_codes"], "count"), "0=5 2=1 3=1 7=1");
    assert_eq!(column(&report["distance_codes"], "length"), "0=1 2=3 3=3 7=2");
    assert_eq!(column(&report["length_codes"], "count"), "1=2 4=1");
    assert_eq!(report["bits"], 13 + 3 + 5 * 8);
}

#[test]
fn a_new_character_costs_its_bits_in_utf8() {
    let report = json(&["lz", "--text", "語語語"], b"");
    assert_eq!(report["tokens"], json!([[0, 0x8A9E], [1, 2]]));
    assert_eq!(report["bits"], 2 + 1 + 24);
}

#[test]
fn an_empty_input_has_no_tokens() {
    assert_eq!(
        json(&["lz"], b""),
        json!({"tokens": [], "distance_codes": [], "length_codes": [], "bits": 0})
    );
    assert!(text(&["lz"], b"").starts_with("0 bytes in 0 tokens"));
}

#[test]
fn the_stated_limit_is_the_real_one() {
    const LIMIT: usize = 256 << 10;
    assert!(text(&["lz", "--help"], b"").contains("256 KiB"));
    assert_eq!(json(&["lz"], &vec![0; LIMIT])["tokens"], json!([[0, 0], [1, LIMIT - 1]]));
    refuses(&["lz"], &vec![0; LIMIT + 1], 1, "stdin: longer than the 256 KiB");
}

#[test]
#[cfg(unix)]
fn an_endless_input_is_refused() {
    refuses(&["lz", "/dev/zero"], b"", 1, "256 KiB");
}

#[test]
fn weights_alone_cannot_be_parsed() {
    refuses(&["lz", "--freq", "a:1"], b"", 2, "give a file or --text");
}
