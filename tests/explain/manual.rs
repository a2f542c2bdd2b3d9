//! The manual shows real output.

use crate::command::{SIX_WEIGHTS, run, text};

/// Splits a command line at the spaces outside single quotes.
fn arguments(line: &str) -> Vec<&str> {
    let pieces = line.split('\'').enumerate();
    pieces
        .flat_map(
            |(index, piece)| if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() },
        )
        .collect()
}

#[test]
fn every_example_prints_what_the_manual_shows() {
    let manual =
        concat!(include_str!("../../README.md"), include_str!("../../docs/codes.md")).replace("\r\n", "\n");
    let blocks = manual.split("```console\n").skip(1).filter_map(|block| block.split("```").next());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("$ huff ").skip(1)).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap();
        let output = run(&arguments(line), b"");
        assert_eq!(String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), shown, "huff {line}");
    }
}

#[test]
fn the_picture_is_what_huff_draws() {
    let picture = include_str!("../../docs/tree.svg").replace("\r\n", "\n");
    assert_eq!(text(&["tree", "--format", "svg", "--freq", SIX_WEIGHTS], b""), picture);
}
