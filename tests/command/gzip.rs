//! gzip in both directions.

use std::io::{Read, Write};

use flate2::read::GzDecoder;
use flate2::{Compression, GzBuilder};

use crate::sandbox::{MIB, Sandbox, TEXT, pack, skewed};

/// One member as another program writes it, with a name that huff must not obey.
fn member(data: &[u8]) -> Vec<u8> {
    let mut encoder = GzBuilder::new().filename("stored-name").write(Vec::new(), Compression::default());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

fn gunzip(packed: &[u8]) -> Vec<u8> {
    let mut data = Vec::new();
    GzDecoder::new(packed).read_to_end(&mut data).unwrap();
    data
}

#[test]
fn the_format_gives_the_suffix_and_the_suffix_gives_the_format() {
    let sandbox = Sandbox::with("in", TEXT);
    for (arguments, output) in
        [("--format gzip in", "in.gz"), ("-6 in out.gz", "out.gz"), ("in a.tgz", "a.tgz")]
    {
        sandbox.huff(&format!("compress {arguments}")).succeeds();
        assert_eq!(gunzip(&sandbox.read(output)), TEXT);
    }
    assert_eq!(gunzip(&sandbox.pipe("compress --format gzip --width 1", TEXT).succeeds().stdout), TEXT);
}

#[test]
fn a_stated_format_overrules_the_suffix() {
    let sandbox = Sandbox::with("in", TEXT);
    sandbox.huff("compress --format huff in out.gz").succeeds();
    sandbox.holds("out.gz", &pack(TEXT));
}

#[test]
fn every_command_reads_several_members() {
    let data = skewed(100_000);
    let packed = [member(&data[..60_000]), member(b""), member(&data[60_000..])].concat();
    let sandbox = Sandbox::with("a.gz", &packed);
    sandbox.huff("test a.gz").succeeds();
    sandbox.pipe("-d", &packed).succeeds().prints(&data);
    sandbox.huff("decompress -c --range 50000..70000 a.gz").succeeds().prints(&data[50_000..70_000]);
    let expected = serde_json::json!([{ "file": "a.gz", "format": "gzip", "original_bytes": data.len(),
        "compressed_bytes": packed.len(), "frames": 3, "chunks": 0, "kinds": {} }]);
    assert_eq!(sandbox.huff("info --json a.gz").succeeds().json(), expected);
    assert!(sandbox.huff("info a.gz").succeeds().text().contains("members     3"));
    sandbox.huff("decompress --rm a.gz").succeeds();
    sandbox.holds("a", &data);
    assert_eq!(sandbox.listing(), "a");
}

#[test]
fn zero_padding_passes_and_other_leftovers_are_reported() {
    let sandbox = Sandbox::new();
    sandbox.pipe("decompress", &[member(TEXT), vec![0; 512]].concat()).succeeds().prints(TEXT);
    sandbox.pipe("decompress", &[&member(TEXT), TEXT].concat()).ends(3, "huff: stdin: ").prints(TEXT);
}

#[test]
fn a_cut_file_fails_without_advice_that_cannot_apply() {
    let packed = member(TEXT);
    let sandbox = Sandbox::with("a.gz", &packed[..packed.len() - 3]);
    assert!(!sandbox.huff("decompress a.gz").ends(1, "huff: a.gz: ").stderr.contains("--recover"));
    assert_eq!(sandbox.listing(), "a.gz");
}

#[test]
fn recovery_saves_a_cut_file() {
    let packed = member(TEXT);
    let sandbox = Sandbox::with("a.gz", &packed[..packed.len() - 3]);
    sandbox.huff("decompress --recover -c a.gz").ends(3, "huff: a.gz: ").prints(TEXT);
}

#[test]
#[ignore = "needs gzip"]
fn the_systems_gzip_and_huff_open_each_others_files() {
    let mut noise = vec![0; 70_000];
    fastrand::Rng::with_seed(2).fill(&mut noise);
    // Stored, fixed and dynamic blocks, long matches, and more than one chunk.
    let mixed = [noise, skewed(20_000), skewed(3000).repeat(30), vec![0; MIB]].concat();
    for data in [&[][..], TEXT, &mixed] {
        let sandbox = Sandbox::with("in", data);
        for level in 0..=9 {
            sandbox
                .shell(&format!("huff compress --format gzip -{level} -c in | gzip -d"))
                .succeeds()
                .prints(data);
        }
        sandbox.shell("gzip -c in | huff -d").succeeds().prints(data);
    }
}
