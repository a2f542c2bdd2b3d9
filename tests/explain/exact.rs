//! From the total of `huff stats` to the file of `huff compress --exact`.

use crate::command::{json, run, text};

/// The figures in the line on `--exact`.
fn figures(input: &[u8]) -> Option<Vec<u64>> {
    let shown = text(&["stats"], input);
    let line = shown.lines().find(|line| line.starts_with("With --exact"))?;
    Some(line.split(' ').filter_map(|word| word.replace(',', "").parse().ok()).collect())
}

fn size_on_disk(input: &[u8]) -> u64 {
    let packed = run(&["compress", "--exact"], input).stdout;
    assert!(run(&["decompress"], &packed).stdout == input);
    packed.len() as u64
}

#[test]
fn the_huffman_total_plus_header_and_padding_is_the_file() {
    let mut random = fastrand::Rng::with_seed(5);
    for (length, values) in [(300, 3), (5000, 1), (5000, 255), (100_000, 40), (1 << 20, 255)] {
        let input = Vec::from_iter((0..length).map(|_| (0..4).map(|_| random.u8(..values)).min().unwrap()));
        let [total, header, padding, size] = figures(&input).unwrap()[..] else { panic!("{length} bytes") };
        assert_eq!(json(&["stats"], &input)["bits"]["huffman"], total);
        assert_eq!((total + header + padding, size), (8 * size, size_on_disk(&input)));
    }
}

#[test]
fn header_and_padding_are_told_apart() {
    // The frame takes 28 bytes, the segment's length 3 and the code lengths 8. Eight repeats fill whole bytes.
    assert_eq!(figures(&b"ABRACADABRA".repeat(800)).unwrap(), [18_400, 312, 0, 2339]);
    // One more A is one more bit at the root, in a byte of its own.
    let longer = [&b"ABRACADABRA".repeat(800)[..], b"A"].concat();
    assert_eq!(figures(&longer).unwrap(), [18_401, 312, 7, 2340]);
}

#[test]
fn no_sum_is_shown_where_the_file_is_not_that_one_code() {
    assert_eq!(figures(b"ABRACADABRA").unwrap(), [size_on_disk(b"ABRACADABRA")]);
    assert_eq!(figures(b""), None);
    assert_eq!(figures(&b"ab".repeat(600_000)), None);
    for options in [["--symbols", "words"], ["--symbols", "chars"], ["--block", "2"]] {
        assert!(
            !text(&[&["stats"], &options[..]].concat(), "é a ".repeat(500).as_bytes()).contains("--exact")
        );
    }
}
