//! Each algorithm against a slow and plain statement of what it should give.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use huff::code::lz::{self, Token};
use huff::code::{Ambiguity, Bits, ByteCounter, Code, Error, KraftSum, Method, Step, Tree, Weights};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub const METHODS: [Method; 4] = [Method::Huffman, Method::ShannonFano, Method::HuTucker, Method::Fixed];

/// Lists that are full of ties and zeros, evenly spread, or spread over all of 64 bits.
fn lists(longest: usize) -> impl Strategy<Value = Vec<u64>> {
    let any_size = (any::<u64>(), 0..64_u32).prop_map(|(bits, shift)| bits >> shift);
    let lengths = || 2..=longest;
    prop_oneof![
        vec(0..3_u64, lengths()),
        vec(1..6_u64, lengths()),
        vec(0..1000_u64, lengths()),
        vec(any_size, lengths())
    ]
}

pub fn numbered(list: &[u64]) -> Weights<usize> {
    Weights::new(list.iter().copied().enumerate()).unwrap()
}

fn words(code: &Code<usize>) -> Vec<String> {
    code.iter().map(|(_, word)| word.to_string()).collect()
}

fn is_prefix_free(words: &[String]) -> bool {
    words.iter().all(|prefix| words.iter().filter(|word| word.starts_with(prefix)).count() == 1)
}

fn sum(list: &[u64]) -> u128 {
    list.iter().copied().map(u128::from).sum()
}

/// The cheapest of all trees: tries every way to part every set of symbols.
fn cheapest_tree(list: &[u64]) -> u128 {
    let mut costs = vec![0; 1 << list.len()];
    for set in 1..costs.len() {
        let weight: u128 =
            (0..list.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| u128::from(list[bit])).sum();
        let partings = (1..set).filter(|part| part & set == *part);
        costs[set] = partings.map(|part| costs[part] + costs[set ^ part] + weight).min().unwrap_or(0);
    }
    costs[costs.len() - 1]
}

/// The cheapest tree that keeps the order, by dynamic programming over all runs of symbols.
fn cheapest_ordered_tree(list: &[u64]) -> u128 {
    let mut costs = vec![vec![0; list.len() + 1]; list.len()];
    for start in (0..list.len()).rev() {
        for end in start + 2..=list.len() {
            let halves = (start + 1..end).map(|cut| costs[start][cut] + costs[cut][end]);
            costs[start][end] = halves.min().unwrap() + sum(&list[start..end]);
        }
    }
    costs[0][list.len()]
}

/// Hu-Tucker's first phase, looking at every compatible pair at every step.
fn combine_by_search(list: &[u64]) -> Vec<[usize; 2]> {
    let mut row: Vec<(u128, usize)> = list.iter().copied().map(u128::from).zip(0..).collect();
    let mut merges = Vec::new();
    while row.len() > 1 {
        let pairs = (0..row.len()).flat_map(|right| (0..right).map(move |left| (left, right)));
        let compatible =
            pairs.filter(|&(left, right)| row[left + 1..right].iter().all(|node| node.1 >= list.len()));
        let (weight, left, right) =
            compatible.map(|(left, right)| (row[left].0 + row[right].0, left, right)).min().unwrap();
        merges.push([row[left].1, row.remove(right).1]);
        row[left] = (weight, list.len() + merges.len() - 1);
    }
    merges
}

/// Shannon-Fano's words for weights that fall, trying every split.
fn split_by_search(list: &[u64], prefix: &str) -> Vec<String> {
    match (1..list.len()).min_by_key(|&cut| sum(&list[..cut]).abs_diff(sum(&list[cut..]))) {
        Some(cut) => [("0", &list[..cut]), ("1", &list[cut..])]
            .iter()
            .flat_map(|(bit, half)| split_by_search(half, &format!("{prefix}{bit}")))
            .collect(),
        None => vec![prefix.to_owned()],
    }
}

/// Tries every length for every weight, within `space` units of `2^-limit`.
fn cheapest_lengths(list: &[u64], limit: usize, space: usize) -> Option<u128> {
    let Some((&weight, rest)) = list.split_first() else { return Some(0) };
    let cost = |length: usize| {
        let others = cheapest_lengths(rest, limit, space.checked_sub(1 << (limit - length))?)?;
        Some(u128::from(weight) * length as u128 + others)
    };
    (1..=limit).filter_map(cost).min()
}

/// The length of the shortest string with two readings, by writing out every message of up to `most` bits.
fn shortest_ambiguity_by_search(words: &[String], most: usize) -> Option<usize> {
    let mut messages = vec![vec![String::new()]];
    (1..=most).find(|&length| {
        let fitting = words.iter().filter(|word| word.len() <= length);
        let longer = fitting
            .flat_map(|word| messages[length - word.len()].iter().map(move |start| start.clone() + word));
        messages.push(longer.collect());
        BTreeSet::from_iter(&messages[length]).len() < messages[length].len()
    })
}

fn parse_by_search(message: &[u8]) -> Vec<Token<u8>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < message.len() {
        let shared = |distance: usize| {
            (at..message.len()).take_while(|&i| message[i] == message[i - distance]).count()
        };
        let (length, Reverse(distance)) =
            (1..=at).map(|back| (shared(back), Reverse(back))).max().unwrap_or_default();
        tokens.push(if length == 0 { Token::New(message[at]) } else { Token::Match { distance, length } });
        at += length.max(1);
    }
    tokens
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1952),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn huffman_is_the_cheapest_of_all_trees(list in lists(8)) {
        prop_assert_eq!(Tree::new(&numbered(&list), Method::Huffman).cost(), cheapest_tree(&list));
    }

    #[test]
    fn huffman_is_within_one_bit_a_symbol_of_the_entropy(list in lists(60)) {
        let weights = numbered(&list);
        let (cost, rounding) = (Tree::new(&weights, Method::Huffman).cost() as f64, 1.0 + 1e-12);
        prop_assert!(weights.entropy() <= cost * rounding);
        prop_assert!(cost <= (weights.entropy() + weights.total() as f64) * rounding);
    }

    #[test]
    fn sorted_weights_cost_the_same_on_two_queues_as_on_the_heap(mut list in lists(60)) {
        let on_the_heap = Tree::new(&numbered(&list), Method::Huffman).cost();
        list.sort_unstable();
        prop_assert_eq!(Tree::new(&numbered(&list), Method::Huffman).cost(), on_the_heap);
    }

    #[test]
    fn hu_tucker_is_the_cheapest_code_that_keeps_the_order(list in lists(40)) {
        let weights = numbered(&list);
        let tree = Tree::new(&weights, Method::HuTucker);
        prop_assert_eq!(tree.cost(), cheapest_ordered_tree(&list));
        prop_assert!(words(&tree.code()).is_sorted());
    }

    #[test]
    fn hu_tucker_combines_the_leftmost_lightest_compatible_pair(list in lists(30)) {
        let weights = numbered(&list);
        let tree = Tree::new(&weights, Method::HuTucker);
        let combined = tree.steps().filter_map(|step| match step {
            Step::Combine(node) => Some(node.children().map(|child| child.unwrap().id())),
            _ => None,
        });
        prop_assert_eq!(combined.collect::<Vec<_>>(), combine_by_search(&list));
    }

    #[test]
    fn shannon_fano_takes_the_first_closest_split(list in lists(40)) {
        let mut list: Vec<u64> = list.into_iter().map(|weight| weight.max(1)).collect();
        list.sort_by_key(|&weight| Reverse(weight));
        prop_assert_eq!(words(&Tree::new(&numbered(&list), Method::ShannonFano).code()), split_by_search(&list, ""));
    }

    #[test]
    fn every_method_is_prefix_free_and_decodes_what_it_encodes(list in lists(40), picks in vec(any::<usize>(), 0..30)) {
        let weights = numbered(&list);
        let message: Vec<usize> = picks.iter().map(|pick| pick % list.len()).collect();
        for method in METHODS {
            let tree = Tree::new(&weights, method);
            prop_assert_eq!(tree.root().unwrap().weight(), weights.total());
            prop_assert!(method == Method::Fixed || KraftSum::new(tree.lengths()).cmp_to_one().is_eq());
            for code in [tree.code(), tree.code().into_canonical()] {
                prop_assert!(is_prefix_free(&words(&code)));
                prop_assert_eq!(words(&code).iter().map(String::len).collect::<Vec<_>>(), tree.lengths());
                let decoded = code.decode(&code.encode(&message).unwrap()).unwrap();
                prop_assert!(decoded.into_iter().eq(&message));
            }
        }
    }

    #[test]
    fn canonical_words_count_upwards(list in lists(40)) {
        let mut words = words(&Tree::new(&numbered(&list), Method::Huffman).code().into_canonical());
        words.sort_by_key(String::len);
        let (mut next, mut length) = (0_u64, 0);
        for word in words {
            next <<= word.len() - length;
            length = word.len();
            prop_assert_eq!(word, format!("{next:0length$b}"));
            next += 1;
        }
    }

    #[test]
    fn given_words_are_accepted_exactly_when_prefix_free(given in vec(vec(any::<bool>(), 1..6), 0..6)) {
        let given: Vec<Bits> = given.into_iter().map(Bits::from_iter).collect();
        let texts: Vec<String> = given.iter().map(Bits::to_string).collect();
        match Code::new(given.into_iter().enumerate()) {
            Ok(_) => prop_assert!(is_prefix_free(&texts)),
            Err(Error::NotPrefixFree { prefix, word, .. }) => {
                prop_assert!(prefix != word && texts[word].starts_with(&texts[prefix]));
            }
            Err(other) => prop_assert!(false, "{other}"),
        }
    }

    #[test]
    fn a_limited_tree_is_the_cheapest_within_its_limit(list in lists(7), limit in 0..=4_usize) {
        let weights = numbered(&list);
        let tree = Tree::limited(&weights, limit).ok();
        prop_assert_eq!(tree.as_ref().map(Tree::cost), cheapest_lengths(&list, limit, 1 << limit));
        if let Some(tree) = tree {
            let words = words(&tree.code());
            prop_assert!(is_prefix_free(&words) && words.iter().all(|word| word.len() <= limit));
        }
    }

    #[test]
    fn lengths_give_the_canonical_code_exactly_when_kraft_allows(lengths in vec(1..6_usize, 0..9)) {
        let mut order = Vec::from_iter(0..lengths.len());
        order.sort_by_key(|&symbol| lengths[symbol]);
        // Each symbol in turn takes the first word of its length that no earlier word starts.
        let mut expected: Vec<Option<String>> = vec![None; lengths.len()];
        for symbol in order {
            let length = lengths[symbol];
            let mut all = (0..1 << length).map(|number| format!("{number:0length$b}"));
            expected[symbol] = all.find(|word| !expected.iter().flatten().any(|taken| word.starts_with(taken)));
        }
        let code = Code::from_lengths(lengths.into_iter().enumerate().rev());
        let found = code.ok().map(|code| words(&code).into_iter().rev().collect::<Vec<_>>());
        prop_assert_eq!(found, expected.into_iter().collect());
    }

    #[test]
    fn an_ambiguity_is_real_and_the_shortest(given in vec(vec(any::<bool>(), 1..6), 0..6)) {
        const SEARCHED_BITS: usize = 13;
        let given: Vec<Bits> = given.into_iter().map(Bits::from_iter).collect();
        let texts: Vec<String> = given.iter().map(Bits::to_string).collect();
        let found = Ambiguity::shortest(&given);
        let length = found.as_ref().map(|found| found.bits.len()).filter(|&length| length <= SEARCHED_BITS);
        prop_assert_eq!(length, shortest_ambiguity_by_search(&texts, SEARCHED_BITS));
        if let Some(Ambiguity { bits, readings, .. }) = found {
            prop_assert_ne!(&readings[0], &readings[1]);
            for reading in readings {
                prop_assert_eq!(reading.iter().map(|&word| texts[word].as_str()).collect::<String>(), bits.to_string());
            }
        }
    }

    #[test]
    fn blocks_are_all_sequences_weighted_by_their_products(list in lists(4), length in 0..4_usize) {
        let mut expected = vec![(Vec::new(), 1.0)];
        for _ in 0..length {
            let extend = |(block, product): (Vec<usize>, f64)| {
                list.iter().enumerate().map(move |(symbol, &weight)| ([&block[..], &[symbol]].concat(), product * weight as f64))
            };
            expected = expected.into_iter().flat_map(extend).collect();
        }
        let weights = numbered(&list);
        let blocks = weights.blocks(length).unwrap();
        let total: f64 = expected.iter().map(|(_, product)| product).sum();
        prop_assert_eq!(blocks.len(), expected.len());
        for ((block, weight), (symbols, product)) in blocks.iter().zip(expected) {
            prop_assert!(block.iter().copied().eq(&symbols));
            prop_assert_eq!(weight == 0, product == 0.0);
            prop_assert!(total == 0.0 || (weight as f64 / blocks.total() as f64 - product / total).abs() < 1e-14);
            prop_assert!(total > 1e15 || weight as f64 == product);
        }
    }

    #[test]
    fn kraft_sum_is_exact(lengths in vec(0..12_usize, 0..30)) {
        let in_4096ths: u128 = lengths.iter().map(|length| 4096 >> length).sum();
        let sum = KraftSum::new(lengths);
        let (numerator, denominator) = sum.to_fraction().unwrap();
        prop_assert_eq!(numerator * 4096, in_4096ths * denominator);
        prop_assert_eq!(sum.cmp_to_one(), in_4096ths.cmp(&4096));
    }

    #[test]
    fn ziv_lempel_takes_the_nearest_longest_match(message in (1..6_u8).prop_flat_map(|kinds| vec(0..kinds, 0..200))) {
        prop_assert_eq!(lz::parse(&message), parse_by_search(&message));
    }

    #[test]
    fn bytes_count_the_same_in_any_pieces(bytes in vec(any::<u8>(), 0..300), piece in 1..40_usize) {
        let mut counter = ByteCounter::new();
        bytes.chunks(piece).for_each(|piece| counter.add(piece));
        prop_assert_eq!(counter.weights(), Weights::count(bytes));
    }
}

#[test]
fn hu_tucker_is_the_cheapest_for_every_pattern_of_ties() {
    for length in 2..=7 {
        for pattern in 0..4_u64.pow(length) {
            let list: Vec<u64> = (0..length).map(|digit| pattern >> (2 * digit) & 3).collect();
            let weights = numbered(&list);
            let tree = Tree::new(&weights, Method::HuTucker);
            assert_eq!(tree.cost(), cheapest_ordered_tree(&list), "{list:?}");
            assert_eq!(tree.root().unwrap().weight(), weights.total(), "{list:?}");
            assert!(KraftSum::new(tree.lengths()).cmp_to_one().is_eq(), "{list:?}");
        }
    }
}
