//! `huff stats`.

use serde_json::{Value, json};

use crate::command::{SIX_WEIGHTS, column, json, refuses, text};

fn words(arguments: &[&str]) -> String {
    column(&json(&[&["stats"], arguments].concat(), b"")["codes"], "code")
}

/// Bytes that Huffman coding shrinks and matching does not.
fn skewed(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..length).map(|_| random.u8(..64).min(random.u8(..64))).collect()
}

#[test]
fn huffman_costs_are_those_of_the_textbooks() {
    for (option, source, cost) in [
        ("--text", "An English sentence", json!(65)),
        ("--text", "mississippi", json!(21)),
        ("--freq", "a:50,b:25,c:15,d:40,e:75", json!(450)),
        ("--freq", "A:2,B:5,C:4,D:6,E:10,F:5", json!(80)),
        ("--freq", "A:150,B:270,C:45,D:46,E:10,F:300,G:100", json!(2199)),
        ("--freq", "x:0.5,y:0.25,z:0.25", json!(1.5)),
    ] {
        assert_eq!(json(&["stats", option, source], b"")["bits"]["huffman"], cost, "{source}");
    }
}

#[test]
fn the_report_has_every_method_and_the_entropy() {
    let mut report = json(&["stats", "--text", "ABRACADABRA"], b"");
    assert!((report["bits"]["entropy"].take().as_f64().unwrap() - 22.444).abs() < 0.001);
    let bits = json!({"original": 88, "fixed": 33, "entropy": null, "huffman": 23, "shannon_fano": 23, "hu_tucker": 23});
    assert_eq!(report["bits"], bits);
    assert_eq!(
        [&report["total"], &report["distinct"], &report["method"]],
        [&json!(11), &json!(5), &json!("huffman")]
    );
    assert_eq!(report["codes"][0], json!({"symbol": "A", "count": 5, "length": 1, "code": "0"}));
}

#[test]
fn the_first_node_taken_goes_left() {
    assert_eq!(words(&["--freq", "a:5,b:9,c:12,d:13,e:16,f:45"]), "f=0 e=111 d=101 c=100 b=1101 a=1100");
    assert_eq!(words(&["--freq", SIX_WEIGHTS]), "a=0 d=111 b=101 c=100 e=1101 f=1100");
}

#[test]
fn canonical_words_count_upwards_by_length_and_symbol() {
    assert_eq!(words(&["--canonical", "--freq", SIX_WEIGHTS]), "a=0 b=100 c=101 d=110 e=1110 f=1111");
}

#[test]
fn shannon_fano_can_lose_to_huffman() {
    let report = json(&["stats", "--method", "shannon-fano", "--freq", "a:15,b:7,c:6,d:6,e:5"], b"");
    assert_eq!([&report["bits"]["shannon_fano"], &report["bits"]["huffman"]], [89, 87]);
    assert_eq!(column(&report["codes"], "code"), "a=00 b=01 c=10 d=110 e=111");
}

#[test]
fn hu_tucker_keeps_the_order_of_the_list_or_of_the_values() {
    let hu_tucker = |option, source| words(&["--method", "hu-tucker", option, source]);
    assert_eq!(hu_tucker("--freq", "a:1,b:6,c:8,d:1,e:6,f:2"), "a=000 b=001 c=01 d=100 e=101 f=11");
    assert_eq!(hu_tucker("--freq", "z:1,y:1,x:5"), "z=00 y=01 x=1");
    assert_eq!(hu_tucker("--text", "zyxxxxx"), "x=0 y=10 z=11");
}

#[test]
fn empty_and_weightless_inputs_have_no_ratios() {
    assert_eq!(json(&["stats", "-"], b"")["codes"], json!([]));
    assert_eq!(words(&["--text", "aaa"]), "a=0");
    for shown in [text(&["stats"], b""), text(&["stats", "--freq", "a:0,b:0"], b"")] {
        assert!(!shown.contains("NaN") && !shown.contains("inf") && !shown.contains('%'), "{shown}");
    }
}

#[test]
fn weights_stay_exact_where_floats_would_not() {
    let report = |list| text(&["stats", "--json", "--freq", list], b"");
    assert!(report("a:0.1,b:0.2").contains(r#""total":0.3,"#));
    let large = report("a:18446744073709551614,b:1,c:1");
    assert!(large.contains(r#""total":18446744073709551616,"#), "{large}");
    assert!(large.contains(r#""huffman":18446744073709551618,"#), "{large}");
}

#[test]
fn a_list_has_no_original_and_no_compressed_size() {
    let report = json(&["stats", "--freq", SIX_WEIGHTS], b"");
    assert_eq!([&report["bits"]["original"], &report["compressed_bytes"]], [&Value::Null; 2]);
}

#[test]
fn the_compressed_size_is_exact() {
    for input in [Vec::new(), b"x".to_vec(), skewed(2_500_000)] {
        let report = json(&["stats"], &input);
        assert_eq!(report["total"], input.len());
        assert_eq!(report["compressed_bytes"], huff::compress(&input, &huff::Options::new()).unwrap().len());
    }
}

#[test]
fn a_file_is_read_and_a_missing_one_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("six");
    let name = path.to_str().unwrap();
    refuses(&["stats", name], b"", 1, &format!("huff: {name}: "));
    let runs = "abcdef"
        .chars()
        .zip([45, 13, 12, 16, 9, 5])
        .map(|(symbol, count)| symbol.to_string().repeat(1000 * count));
    std::fs::write(&path, runs.collect::<String>()).unwrap();
    let shown = text(&["stats", name], b"");
    assert!(
        ["800,000", "300,000", "224,000", "72.0%"].iter().all(|figure| shown.contains(figure)),
        "{shown}"
    );
}

#[test]
fn one_line_says_why_the_size_is_not_the_single_code_figure() {
    let steady = skewed(300_000);
    let changing: Vec<u8> = steady.iter().copied().chain(steady.iter().map(|byte| byte + 128)).collect();
    let mut noise = vec![0; 5000];
    fastrand::Rng::with_seed(2).fill(&mut noise);
    for (input, reason) in [
        (steady, "bits lost to speed"),
        (changing, "follows the statistics"),
        (vec![7; 10_000], "a run of one byte"),
        (noise, "the bytes uncoded"),
    ] {
        let shown = text(&["stats"], &input);
        assert!(shown.contains(reason), "{reason}: {shown}");
    }
    assert!(text(&["stats", "--text", &"日本語".repeat(300)], b"").contains("bytes, not characters"));
}

#[test]
fn columns_line_up_with_wide_characters() {
    let shown = text(&["stats", "--text", "語語語a"], b"");
    assert!(shown.contains("\n語          3  75.0%") && shown.contains("\na           1  25.0%"), "{shown}");
}

#[test]
fn blank_and_control_symbols_have_names() {
    let shown =
        text(&["stats", "--symbols", "chars"], " \n\t\r\0\x1b\x7f\u{9b}\u{a0}\u{202e}\u{301}".as_bytes());
    for name in "space newline tab return 0x00 0x1B 0x7F U+009B U+00A0 U+202E U+0301".split(' ') {
        assert!(shown.contains(&format!("\n{name} ")), "{name}: {shown}");
    }
}

#[test]
fn json_holds_the_symbols_themselves() {
    let symbols = "\n\"\\\x7f\u{9b}\u{202e}\u{e0001}";
    let shown = text(&["stats", "--json", "--text", symbols], b"");
    assert!(shown.trim_end().bytes().all(|byte| byte.is_ascii_graphic()), "{shown}");
    let report: Value = serde_json::from_str(&shown).unwrap();
    let listed = report["codes"].as_array().unwrap().iter().map(|row| row["symbol"].as_str().unwrap());
    assert_eq!(listed.collect::<String>(), symbols);
    assert_eq!(column(&json(&["stats"], "é".as_bytes())["codes"], "count"), "0xA9=1 0xC3=1");
}

#[test]
fn planes_are_reported_with_what_they_save() {
    let mut random = fastrand::Rng::with_seed(4);
    let numbers: Vec<u8> = (0..200_000).flat_map(|_| [random.u8(..), 60 + random.u8(..4)]).collect();
    let report = json(&["stats"], &numbers);
    assert_eq!(report["planes"]["original_bytes"], numbers.len());
    // Eight bits of noise and two that vary, in every sixteen.
    assert!(
        (250_000..255_000).contains(&report["planes"]["compressed_bytes"].as_u64().unwrap()),
        "{}",
        report["planes"]
    );
    let shown = text(&["stats"], &numbers);
    assert!(shown.contains("each byte position") && shown.contains("Planes shrink 400,000 bytes"), "{shown}");

    assert_eq!(json(&["stats"], &skewed(400_000))["planes"], Value::Null);
}

#[test]
fn a_level_is_suggested_only_where_it_would_save_much_more() {
    let advice = "huff compress -3";
    assert!(!text(&["stats"], &skewed(400_000)).contains(advice));
    assert!(text(&["stats"], &skewed(1000).repeat(400)).contains(advice));
    // The sample is not just the start.
    assert!(text(&["stats"], &[skewed(3_000_000), skewed(1000).repeat(3000)].concat()).contains(advice));
}
