//! `huff info`.

use serde_json::json;

use crate::sandbox::{MIB, Sandbox, TEXT, pack, skewed};

/// Two frames: two coded chunks, and one of noise.
fn mixed() -> Vec<u8> {
    let mut noise = vec![0; 1000];
    fastrand::Rng::with_seed(2).fill(&mut noise);
    [pack(&skewed(2 * MIB)), pack(&noise)].concat()
}

#[test]
fn json_has_the_sizes_frames_chunks_and_kinds() {
    let packed = mixed();
    let mut report = Sandbox::with("f", &packed).huff("info --json f").succeeds().json();
    let kinds = report[0]["kinds"].take();
    let expected = json!([{ "file": "f", "format": "huff", "original_bytes": 2 * MIB + 1000,
        "compressed_bytes": packed.len(), "frames": 2, "chunks": 3, "kinds": null }]);
    assert_eq!(report, expected);
    assert_eq!([&kinds["plain"]["chunks"], &kinds["plain"]["original_bytes"]], [2, 2 * MIB]);
    assert_eq!([&kinds["stored"]["chunks"], &kinds["stored"]["original_bytes"]], [1, 1000]);
    assert!(kinds["plain"]["compressed_bytes"].as_u64().unwrap() < packed.len() as u64);
}

#[test]
fn the_text_has_them_too_with_the_ratio() {
    let packed = mixed();
    let outcome = Sandbox::with("f", &packed).huff("info f").succeeds();
    let text = outcome.text().split_whitespace().collect::<Vec<_>>().join(" ");
    let ratio = format!("ratio {:.2} ", (2 * MIB + 1000) as f64 / packed.len() as f64);
    for part in
        ["f format huff", "(2,098,152 bytes)", &ratio, "frames 2 chunks 3", "plain 2 chunks, 2.00 MiB -> "]
    {
        assert!(text.contains(part), "{part:?} is not in {text}");
    }
}

#[test]
fn an_empty_original_has_no_ratio() {
    assert!(!Sandbox::new().pipe("info", &pack(b"")).succeeds().text().contains("ratio"));
}

#[test]
fn payloads_are_not_decoded() {
    let mut packed = mixed();
    packed[5000] ^= 1;
    let sandbox = Sandbox::with("f", &packed);
    assert_eq!(sandbox.huff("info --json f").succeeds().json()[0]["chunks"], 3);
    sandbox.huff("test f").ends(1, "huff: f: ");
}

#[test]
fn a_pipe_gives_the_same_figures_as_a_file() {
    let sandbox = Sandbox::with("f", &mixed());
    let mut report = sandbox.pipe("info --json f -", &mixed()).succeeds().json();
    assert_eq!([report[0]["file"].take(), report[1]["file"].take()], ["f", "-"]);
    assert_eq!(report[0], report[1]);
}

#[test]
fn a_bad_file_is_left_out_of_a_valid_array() {
    let sandbox = Sandbox::with("good", &pack(TEXT));
    sandbox.put("bad", TEXT);
    assert_eq!(sandbox.huff("info --json bad good").ends(1, "huff: bad: ").json()[0]["file"], "good");
    assert_eq!(sandbox.huff("info --json bad").ends(1, "huff: bad: ").json(), json!([]));
}

#[test]
fn a_small_size_is_given_once() {
    for (length, size) in [(1, "1 byte"), (1023, "1,023 bytes"), (1024, "1.00 KiB (1,024 bytes)")] {
        let outcome = Sandbox::new().pipe("info", &pack(&skewed(length))).succeeds();
        assert!(outcome.text().contains(&format!("original    {size}\n")), "{}", outcome.text());
    }
}
