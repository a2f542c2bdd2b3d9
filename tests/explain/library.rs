//! `huff::code` at its edges.

use std::collections::BTreeMap;

use huff::code::lz::{self, Token};
use huff::code::{Ambiguity, Bits, Code, Error, KraftSum, Method, Tree, Weights};

use crate::properties::{METHODS, numbered};

fn bits(text: &str) -> Bits {
    text.parse().unwrap()
}

#[test]
fn no_symbols_give_an_empty_code() {
    let weights = numbered(&[]);
    assert_eq!(weights.entropy().to_string(), "0");
    for method in METHODS {
        let tree = Tree::new(&weights, method);
        assert!(tree.root().is_none() && tree.steps().next().is_none());
        let code = tree.code().into_canonical();
        assert_eq!((tree.cost(), code.iter().len(), code.decode(&bits(""))), (0, 0, Ok(vec![])));
        assert!(matches!(code.decode(&bits("0")), Err(Error::DeadEnd { start: 0, position: 0, .. })));
    }
}

#[test]
fn a_lone_symbol_gets_the_word_0() {
    let weights = Weights::count("aaa".chars());
    for method in METHODS {
        let tree = Tree::new(&weights, method);
        assert_eq!((tree.cost(), tree.steps().count()), (3, 0));
        assert_eq!(tree.code().word(&'a'), Some(&bits("0")));
        assert_eq!(tree.code().into_canonical().word(&'a'), Some(&bits("0")));
    }
}

#[test]
fn fixed_words_number_the_symbols_in_order() {
    let code = Tree::new(&numbered(&[1, 9, 2, 8, 3]), Method::Fixed).code();
    assert_eq!(code.encode(0..5).unwrap(), bits("000 001 010 011 100"));
    assert_eq!(Tree::new(&numbered(&[1; 4]), Method::Fixed).lengths(), [2; 4]);
}

#[test]
fn words_may_be_longer_than_64_bits() {
    let mut fibonacci = vec![1, 1];
    while fibonacci.len() < 90 {
        fibonacci.push(fibonacci[fibonacci.len() - 1] + fibonacci[fibonacci.len() - 2]);
    }
    let code = Tree::new(&numbered(&fibonacci), Method::Huffman).code().into_canonical();
    assert_eq!(code.word(&1), Some(&bits(&"1".repeat(89))));
    assert_eq!(code.decode(&code.encode([1, 89, 0]).unwrap()).unwrap(), [&1, &89, &0]);
}

#[test]
fn the_largest_weights_add_up_exactly() {
    let weights = numbered(&[u64::MAX; 4]);
    for method in METHODS {
        assert_eq!(Tree::new(&weights, method).cost(), 8 * u128::from(u64::MAX));
    }
}

#[test]
fn entropy_keeps_the_bits_of_a_symbol_that_is_nearly_everything() {
    let entropy = numbered(&[1 << 60, 1]).entropy();
    assert!((entropy - (60.0 + std::f64::consts::LOG2_E)).abs() < 1e-9, "{entropy}");
}

#[test]
fn deep_trees_need_no_deep_stack() {
    // Always taking the leftmost pair makes a chain of weightless symbols.
    let weights = numbered(&vec![0; 100_000]);
    assert_eq!(Tree::new(&weights, Method::HuTucker).lengths()[0], 99_999);
    assert_eq!(Tree::new(&weights, Method::ShannonFano).lengths().into_iter().max(), Some(17));

    let long = bits(&"1".repeat(200_000));
    let code = Code::new([('a', long.clone())]).unwrap();
    assert_eq!(code.decode(&long).unwrap(), [&'a']);
    assert_eq!(code.into_canonical().word(&'a').map(Bits::len), Some(200_000));
}

#[test]
fn kraft_sum_sees_one_missing_word_of_any_length() {
    let nearly = KraftSum::new(1..=300);
    assert!(nearly.cmp_to_one().is_lt() && nearly.to_fraction().is_none());
    assert_eq!(KraftSum::new((1..=300).chain([300])).to_fraction(), Some((1, 1)));
    assert!(KraftSum::new([1, 1, usize::MAX]).cmp_to_one().is_gt());
}

#[test]
fn errors_point_into_the_input() {
    let repeated = Weights::new([('z', 1), ('a', 1), ('z', 1), ('a', 1)]);
    assert!(matches!(repeated, Err(Error::RepeatedSymbol { first: 0, second: 2, .. })));
    assert!(matches!(Code::new([('a', bits("0")), ('a', bits("1"))]), Err(Error::RepeatedSymbol { .. })));
    assert!(matches!(Code::new([('a', bits("0")), ('b', bits(""))]), Err(Error::EmptyWord { entry: 1, .. })));
    assert!(matches!("01 x".parse::<Bits>(), Err(Error::NotABit { position: 3, found: 'x', .. })));

    let code = Code::new([('a', bits("0")), ('b', bits("100"))]).unwrap();
    assert!(matches!(code.encode("abc".chars()), Err(Error::UnknownSymbol { position: 2, .. })));
    assert!(matches!(code.decode(&bits("0 101")), Err(Error::DeadEnd { start: 1, position: 3, .. })));
    assert!(matches!(code.decode(&bits("0 0 10")), Err(Error::UnfinishedWord { start: 2, .. })));
}

#[test]
fn a_long_run_is_one_match_that_overlaps_itself() {
    assert_eq!(lz::parse(&[7; 70_000]), [Token::New(7), Token::Match { distance: 1, length: 69_999 }]);
}

#[test]
fn the_first_bad_character_is_the_one_named() {
    assert!(matches!("0x10y11z0".parse::<Bits>(), Err(Error::NotABit { position: 1, found: 'x', .. })));
}

#[test]
fn an_ambiguity_may_be_far_longer_than_any_word() {
    let shortest = |words: &[&str]| Ambiguity::shortest(&Vec::from_iter(words.iter().map(|word| bits(word))));
    // Runs of 30 and of 31 zeros differ only in their order.
    assert_eq!(shortest(&[&"0".repeat(30), &"0".repeat(31)]).unwrap().bits.len(), 61);
    assert_eq!(shortest(&["1", "011", "01110", "1110", "10011"]).unwrap().bits, bits("111011"));
    assert_eq!(shortest(&["1", ""]).unwrap().readings, [vec![], vec![1]]);
}

#[test]
fn scaled_blocks_tie_in_any_order() {
    let weights = numbered(&[999_983, 700_001, 333_337]);
    let mut by_content = BTreeMap::new();
    for (block, weight) in weights.blocks(6).unwrap().iter() {
        let mut content = block.clone();
        content.sort_unstable();
        assert_eq!(*by_content.entry(content).or_insert(weight), weight);
    }
}

#[test]
fn absurd_sizes_are_refused() {
    assert_eq!(numbered(&[1; 10]).blocks(5).unwrap().len(), 100_000);
    for (list, length) in [(&[1; 10][..], 6), (&[1; 10], 64), (&[1], usize::MAX)] {
        assert!(matches!(numbered(list).blocks(length), Err(Error::TooLarge { .. })));
    }
    assert!(matches!(Code::from_lengths([('a', usize::MAX)]), Err(Error::TooLarge { .. })));
    assert!(matches!(Code::from_lengths([('a', 1), ('b', 0)]), Err(Error::EmptyWord { entry: 1, .. })));
    assert!(matches!(Tree::limited(&numbered(&[1]), 0), Err(Error::TooShort { .. })));
    assert_eq!(Tree::limited(&numbered(&[1, 2, 3]), usize::MAX).unwrap().cost(), 9);
}
