//! Every "must" of `docs/format-parts.md`, at its limit and one past it.

mod cells;
mod records;
mod work;

use crate::builder::columns::{self, ODD, integers, just, pattern_field, spelling, values};
use crate::builder::lists::{self, bitmap};
use crate::builder::parts::{self, BIG, FLOAT, FOLLOWS, Part, UNSIGNED, fraction};
use crate::builder::payload::{LzBlock, Source, repeated};
use crate::builder::series::{self, constant};
use crate::compare;
use crate::plain::{NUMBERS, PLAIN, RECORDS, Refusal, TABLE};

type Verdict = Result<Vec<u8>, Refusal>;

/// Asserts that both decoders accept the `sound` cases, and refuse the `broken` for a rule with these words.
#[track_caller]
fn assert_rule<T: Copy + std::fmt::Debug>(
    words: &str,
    sound: &[T],
    broken: &[T],
    judge: impl Fn(T) -> Verdict,
) {
    for &case in sound {
        assert_eq!(judge(case).map(drop), Ok(()), "{case:?}");
    }
    for &case in broken {
        let verdict = judge(case).map(drop);
        assert!(
            matches!(verdict, Err(Refusal::Broken(rule)) if rule.contains(words)),
            "{case:?}: {verdict:?}"
        );
    }
}

fn sevens(size: usize) -> Part {
    Part::numbers(size, &[vec![1, UNSIGNED]], &[constant(7)])
}

fn rest(size: usize) -> Vec<u8> {
    [vec![PLAIN], repeated(0, size)].concat()
}

fn record(size: usize, fields: &[Vec<u8>]) -> Verdict {
    compare::part(&Part::numbers(size, fields, &vec![constant(7); fields.len()]))
}

fn series_of_width(width: u8, n: usize, series: Vec<u8>) -> Verdict {
    compare::part(&Part::numbers(n * usize::from(width), &[vec![width, UNSIGNED]], &[series]))
}

/// Judges a series with 32 bits and with 64, which must come to the same.
#[track_caller]
fn series(n: usize, series: Vec<u8>) -> Verdict {
    let (narrow, wide) = (series_of_width(4, n, series.clone()), series_of_width(8, n, series));
    assert_eq!(narrow.as_ref().err(), wide.as_ref().err());
    wide
}

fn list(n: usize, list: Vec<u8>) -> Verdict {
    series_of_width(1, n, series::bytes(0, &list))
}

/// Judges a table of the size that its cells add up to. A long odd line keeps it within the rules on size.
fn table(n: usize, columns: &[Vec<u8>]) -> Verdict {
    let odd_line = [constant(0), filler(1, 1000)].concat();
    compare::part(&Part::table_with_odd_lines(1 << 16, n, 1, &odd_line, columns).fitted())
}

/// A text column of `n` cells, each of `length` bytes.
fn filler(n: usize, length: usize) -> Vec<u8> {
    columns::text(b'-', n * length, &lists::repeated(b'-', n * length), &constant(length as i64 - 1))
}

/// A column of `n` cells without a byte.
fn empty(n: usize) -> Vec<u8> {
    let zeros = values(&lists::repeated(0, n), &[], &[0], &constant(0));
    columns::numbers(0, &[spelling("", 0, b'.', 0, "")], &zeros)
}

/// A dictionary that gives every row the one cell of `entry`.
fn always(entry: &[u8]) -> Vec<u8> {
    columns::dictionary(1, entry, 0, 0, &[], &constant(0))
}

#[test]
fn the_parts_must_be_few_enough_and_fit_their_chunk() {
    assert_rule("2^14 parts", &[1, 1 << 14], &[0, (1 << 14) + 1], |count| {
        compare::payload(
            NUMBERS,
            &parts::payload(&vec![(1, sevens(20)); count], &rest(count + 9)),
            21 * count + 9,
        )
    });
    assert_rule(
        "fit their chunk",
        &[(9, 50)],
        &[(10, 50), (9, 51), (usize::MAX >> 1, 50), (9, usize::MAX >> 1)],
        |(gap, size)| {
            compare::payload(
                NUMBERS,
                &parts::payload(&[(1, sevens(40)), (gap, sevens(size))], &rest(10)),
                100,
            )
        },
    );
    assert_rule("not be empty", &[1], &[0], |size| compare::part(&sevens(size)));
    assert_rule("a table or records", &[NUMBERS], &[0, 4, 255], |sort| {
        compare::payload(NUMBERS, &parts::payload(&[(0, Part { sort, ..sevens(99) })], &[]), 99)
    });
    assert_rule("kind 1 to 4", &[PLAIN], &[0, NUMBERS, TABLE, RECORDS], |kind| {
        let rest = if kind == PLAIN { repeated(0, 50) } else { parts::payload(&[(0, sevens(50))], &[]) };
        compare::payload(NUMBERS, &parts::payload(&[(0, sevens(50))], &[vec![kind], rest].concat()), 100)
    });
}

#[test]
fn a_payload_of_parts_must_be_used_up_exactly() {
    let table = Part::table(6, 2, &[columns::of("a,b,"), integers("", &just(&[1, 2]))]);
    let payload = parts::payload(&[(1, sevens(190)), (1, table)], &rest(4));
    let cut_to = |len| compare::payload(TABLE, &[&payload[..], &[0]].concat()[..len], 200);
    assert_rule("used up", &[payload.len()], &[payload.len() + 1], cut_to);
    assert_rule("run out", &[], &Vec::from_iter(0..payload.len()), cut_to);
}

#[test]
fn a_list_must_have_a_known_form_and_groups_and_clean_bitmaps() {
    assert_rule("known form", &[0], &[5, 255], |form| list(9, [vec![form], repeated(1, 9)].concat()));
    assert_rule("a group", &[0, 7], &[8, 255], |group| {
        list(16, lists::grouped(&lists::of(&[group]), &[lists::repeated(1, 16)], &[]))
    });
    assert_rule("unused bits", &["..x"], &["...x", ".......x"], |picture| {
        list(3, lists::sparse(0, &bitmap(picture), &lists::of(b"a")))
    });
}

#[test]
fn a_list_must_not_lie_too_deep() {
    // Each puts a list of `n` ones within another.
    type Nest = fn(Vec<u8>) -> Vec<u8>;
    let nests: [(usize, Nest); 4] = [
        (1, |inner| lists::sparse(0, &bitmap("x"), &inner)),
        (1, |inner| lists::changes(&bitmap("x"), &inner)),
        (1, |inner| lists::sparse(0, &inner, &lists::of(&[1]))),
        (16, |inner| lists::grouped(&lists::of(&[0]), &[inner], &[])),
    ];
    for (n, nest) in nests {
        let nested = |depth, innermost| list(n, (1..depth).fold(innermost, |inner, _| nest(inner)));
        assert_rule("deeper", &[4], &[5], |depth| nested(depth, lists::repeated(1, n)));
        if n == 1 {
            assert_rule("deeper", &[4], &[5], |depth| nested(depth, lists::grouped(&[], &[], &[1])));
        }
    }
}

#[test]
fn an_lz_list_must_not_reach_outside_itself() {
    assert_rule("within its chunk", &[2], &[3], |distance| {
        let lz = lists::lz(&LzBlock::default().sequence(b"ab", 6, Source::Distance(distance)).bytes());
        list(8, lists::sparse(0, &bitmap("xxxxxxxx"), &lz))
    });
}

#[test]
fn a_series_must_have_known_forms_and_not_too_many() {
    assert_rule("known form", &[0], &[8, 255], |form| series(1, vec![form, 0]));
    assert_rule("8 bytes", &[0, 8], &[9], |length| {
        series(1, [vec![0, length], vec![0; length.into()]].concat())
    });
    let chain = |forms| (1..forms).fold(constant(1), |inner, _| series::differences(1, 0, &inner));
    assert_rule("48 forms", &[48], &[49], |forms| series(3, chain(forms)));
    assert_rule("48 forms", &[27], &[28], |forms| series(3, series::multiples(2, &chain(20), &chain(forms))));

    let gapped = |forms| (1..forms).fold(constant(1), |inner, _| series::gaps(0, &bitmap(".x."), &inner));
    assert_rule("48 forms", &[48], &[49], |forms| series(3, gapped(forms)));

    let nests: [fn(Vec<u8>) -> Vec<u8>; 3] = [
        |inner| series::linear(0, 256, &[1], &constant(1), &inner),
        |inner| series::multiples(2, &inner, &constant(1)),
        |inner| series::dictionary(1, &constant(1), &constant(1), &inner),
    ];
    for nest in nests {
        let nested = |count| (0..count).fold(constant(1), |inner, _| nest(inner));
        assert_rule("at most 6", &[6], &[7], |count| series(256, nested(count)));
        assert_rule("at most 6", &[2], &[3], |count| {
            series(256, series::multiples(2, &nested(3), &nested(count)))
        });
    }
    let fields = [vec![1, UNSIGNED], vec![1, UNSIGNED]];
    assert!(compare::part(&Part::numbers(2, &fields, &[chain(48), chain(48)])).is_ok());
}

#[test]
fn tokens_must_fit_their_bits() {
    let token = |(width, shift, token, raw_bits): (u8, u8, u8, usize)| {
        series_of_width(width, 1, series::tokens(0, shift, &lists::of(&[token]), &[(0, raw_bits)]))
    };
    assert_rule("shift", &[(4, 31, 0, 31), (8, 63, 0, 63)], &[(4, 32, 0, 32), (8, 64, 0, 64)], token);
    assert_rule(
        "fit its bits",
        &[(4, 0, 191, 30), (1, 0, 191, 30)],
        &[(4, 0, 192, 31), (1, 0, 192, 31)],
        token,
    );
    assert_rule(
        "fit its bits",
        &[(4, 27, 31, 27), (4, 31, 1, 31)],
        &[(4, 27, 32, 27), (4, 31, 2, 31)],
        token,
    );
    assert_rule(
        "fit its bits",
        &[(8, 1, 253, 62), (8, 63, 1, 63)],
        &[(8, 1, 254, 63), (8, 63, 2, 63)],
        token,
    );
    assert_rule("unused bits", &[7], &[8], |raw| {
        series(1, series::tokens(0, 3, &lists::of(&[0]), &[(raw, 8)]))
    });
}

#[test]
fn lags_spans_and_taps_must_be_in_range() {
    let linear = |shift, span, lags: &[usize]| {
        series(300, series::linear(shift, span, lags, &constant(1), &constant(1)))
    };
    assert_rule("a lag", &[1, 5], &[0, 6], |lag| series(5, series::differences(lag, 0, &constant(1))));
    assert_rule("a lag", &[1, 300], &[0, 301], |lag| linear(0, 256, &[1, lag]));
    assert_rule("shift", &[0, 31], &[32], |shift| linear(shift, 256, &[1]));
    assert_rule("a span", &[256, 300], &[0, 255, 301], |span| linear(0, span, &[1]));
    assert_rule("taps", &[1, 32], &[0, 33], |taps| linear(0, 256, &vec![1; taps]));
}

#[test]
fn a_dictionary_of_integers_must_keep_to_its_entries() {
    assert_rule("entries", &[1, 3], &[0, 4], |count| {
        series(3, series::dictionary(count, &constant(1), &constant(0), &[]))
    });
    let indexed = |index| series::dictionary(2, &constant(1), &series::of(&[2, index]), &constant(1));
    assert_rule("an index", &[0, 2], &[-1, 3], |index| series(2, indexed(index)));
    assert_rule("an index", &[4], &[8], |width| {
        series_of_width(width, 2, series::dictionary(2, &constant(1), &constant(1 << 32), &[]))
    });
}

#[test]
fn a_field_must_have_a_known_shape_and_reading() {
    let sound = [1, 2, 3, 4, 8].map(|width| [width, width + BIG]).concat();
    let unknown = Vec::from_iter((0..=255).filter(|shape| !sound.contains(&(shape & !FOLLOWS))));
    assert_rule("known shape", &sound, &unknown, |shape| record(24, &[vec![shape, UNSIGNED]]));
    assert_rule("follow", &[], &[1 + FOLLOWS], |shape| record(24, &[vec![shape, UNSIGNED]]));
    assert_rule("follow", &[2, 2 + BIG], &[1, 4], |shape| {
        record(12, &[vec![shape, UNSIGNED], vec![2 + FOLLOWS, UNSIGNED]])
    });
    assert_rule("known reading", &[0, 1, 2], &[4, 255], |reading| record(24, &[vec![4, reading]]));
    assert_rule("4 or 8", &[4, 8], &[1, 2, 3], |width| record(24, &[vec![width, FLOAT]]));

    let fraction = |width: u8, denominator| {
        let series = [constant(0), bitmap("."), constant(1)];
        compare::part(&Part::numbers(width.into(), &[fraction(width, denominator)], &series))
    };
    assert_rule("4 or 8", &[4, 8], &[1, 2, 3], |width| fraction(width, 10));
    for width in [4, 8] {
        assert_rule("denominator", &[1, 1 << 53], &[0, (1 << 53) + 1], |denominator| {
            fraction(width, denominator)
        });
    }
}

#[test]
fn a_part_of_numbers_must_be_whole_records_and_not_too_large() {
    let records = |(size, width, fields)| record(size, &vec![vec![width, UNSIGNED]; fields]);
    assert_rule("64 fields", &[(64, 1, 64)], &[(64, 1, 0), (65, 1, 65)], records);
    assert_rule("whole records", &[(12, 3, 2)], &[(5, 3, 2), (9, 3, 2), (13, 3, 2)], records);
    assert_rule("2^20", &[(1 << 20, 8, 2)], &[((1 << 20) + 16, 8, 2)], records);
    assert_rule("2^17", &[(1 << 17, 1, 1)], &[((1 << 17) + 1, 1, 1)], records);
}

#[test]
fn a_table_must_not_be_too_large() {
    let grid = |(n, columns, length): (usize, usize, usize)| {
        let size = (n * columns * length).max(1);
        compare::part(&Part::table(size, n, &vec![always(&filler(1, length)); columns]))
    };
    assert_rule("2^17 rows", &[(1, 1, 1), (1 << 17, 1, 1)], &[(0, 1, 1), ((1 << 17) + 1, 1, 1)], grid);
    assert_rule("4096 columns", &[(1, 4096, 1)], &[(1, 0, 1), (1, 4097, 1)], grid);
    assert_rule("2^19 cells", &[(1 << 15, 16, 1)], &[(27_595, 19, 1)], grid);
    assert_rule("2^22 bytes", &[(1 << 12, 1, 1 << 10)], &[(2113, 1, 1985)], grid);
    assert_rule("odd lines", &[1 << 17], &[(1 << 17) + 1], |odd| {
        let odd_lines = [constant(0), always(&filler(1, 1))].concat();
        compare::part(&Part::table_with_odd_lines(odd + 1, 1, odd, &odd_lines, &[filler(1, 1)]))
    });
    assert_rule("than bytes", &[2], &[3], |odd| {
        let odd_lines = [constant(0), empty(odd)].concat();
        compare::part(&Part::table_with_odd_lines(6, 2, odd, &odd_lines, &[filler(2, 3), empty(2)]))
    });
}

#[test]
fn a_table_must_add_up_to_its_size() {
    let columns = [filler(10, 3), always(&filler(1, 7))];
    assert_rule("add up", &[100], &[99, 101], |size| compare::part(&Part::table(size, 10, &columns)));
    // Its cells would have 128 GiB.
    let vast = Part::table(1 << 20, 1 << 17, &[always(&filler(1, 1 << 20))]);
    assert_rule("add up", &[], &[()], |()| compare::part(&vast));
}

#[test]
fn odd_lines_must_have_their_places_in_order() {
    let placed = |places: [i64; 2]| {
        let odd_lines = [series::of(&places), filler(2, 1)].concat();
        compare::part(&Part::table_with_odd_lines(5, 3, 2, &odd_lines, &[filler(3, 1)]))
    };
    assert_rule("0 to n", &[[0, 3]], &[[-1, 3], [0, 4], [0, 1 << 32]], placed);
    assert_rule("not fall", &[[2, 2]], &[[2, 1]], placed);
}

#[test]
fn columns_must_not_make_more_than_twice_their_table() {
    let two = |spelled: &[u8], odd_cells: &[u8]| values(&lists::of(spelled), odd_cells, &[0], &constant(42));
    // Each has two rows, and comes with the bytes of its cells and the bytes that it makes.
    for (column, length, made) in [
        (filler(2, 3), 6, 6),
        (columns::shared(&lists::of(&[0, 2]), &filler(2, 3)), 8, 14),
        (always(&filler(1, 3)), 6, 3),
        (integers(",", &two(&[0, ODD], &filler(1, 4))), 7, 7),
        (columns::pattern(&[pattern_field("", 3, 0, 0, 99)], "", &two(&[ODD, 0], &filler(1, 4))), 7, 7),
        (columns::copy(1, 0, "ab", &bitmap("x."), &filler(1, 4)), 7, 7),
        (columns::lines(&filler(2, 3)), 4, 6),
        (columns::padded(0, 4, &columns::of("ab,cde,")), 8, 11),
        (columns::unsigned(0, &[("", 3)], "", &two(&[0, ODD], &filler(1, 4)), &[]), 7, 7),
        (
            columns::times(
                &[(pattern_field("", 3, 0, 0, 99), 1)],
                &[["", ""]],
                &two(&[ODD, 0], &filler(1, 4)),
            ),
            7,
            7,
        ),
        (columns::quotations(&lists::of(&[1, 0]), &filler(1, 4), &empty(1), &empty(1)), 5, 4),
        (columns::quotations(&lists::of(&[1, 0]), &filler(1, 4), &filler(1, 2), &empty(1)), 7, 9),
        (columns::quotations(&lists::of(&[1, 0]), &filler(1, 4), &empty(1), &filler(1, 2)), 7, 9),
    ] {
        // The first column makes its 2 bytes, and an entry that no row uses.
        let size = 2 + length;
        let room = 2 * size - made - 1;
        assert_rule("part allows", &[room], &[room + 1], |unused| {
            let entries = lists::repeated(b'-', 1 + unused);
            let entries = columns::text(b'-', 1 + unused, &entries, &series::of(&[0, unused as i64 - 1]));
            let first = columns::dictionary(2, &entries, 0, 0, &[], &constant(0));
            compare::part(&Part::table(size, 2, &[first, column.clone()]))
        });
    }
}

#[test]
fn a_number_that_comes_again_makes_its_text_again() {
    // Nine rows have the 3 bytes of "42,", and one has 4 odd ones. The first column adds 10.
    let spelled = lists::of(&[0, 0, 0, ODD, 0, 0, 0, 0, 0, 0]);
    let column = integers(",", &values(&spelled, &filler(1, 4), &[0], &constant(42)));
    let (size, made) = (41, 31);
    let room = 2 * size - made - 1;
    assert_rule("part allows", &[room], &[room + 1], |unused| {
        let entries = lists::repeated(b'-', 1 + unused);
        let entries = columns::text(b'-', 1 + unused, &entries, &series::of(&[0, unused as i64 - 1]));
        let first = columns::dictionary(2, &entries, 0, 0, &[], &constant(0));
        compare::part(&Part::table(size, 10, &[first, column.clone()]))
    });
}

#[test]
fn a_column_must_have_a_known_form_and_not_lie_too_deep() {
    assert_rule("known form", &[0], &[11, 255], |form| table(1, &[[&[form], &filler(1, 1)[1..]].concat()]));
    type Nest = fn(&[u8]) -> Vec<u8>;
    let nests: [Nest; 7] = [
        |inner| columns::quotations(&lists::of(&[0]), inner, &[], &[]),
        |inner| columns::unsigned(0, &[("", 1)], "", &values(&lists::of(&[ODD]), inner, &[0], &[]), &[]),
        |inner| {
            columns::times(
                &[(pattern_field("", 1, 0, 0, 9), 0)],
                &[],
                &values(&lists::of(&[ODD]), inner, &[0], &[]),
            )
        },
        |inner| always(&columns::padded(0, 0, inner)),
        |inner| columns::shared(&lists::of(&[0]), inner),
        always,
        |inner| integers("", &values(&lists::of(&[ODD]), inner, &[0], &[])),
    ];
    for nest in nests {
        let nested = |levels| (1..levels).fold(empty(1), |inner, _| nest(&inner));
        assert_rule("deeper", &[4], &[5], |levels| table(1, &[nested(levels)]));
        assert_rule("deeper", &[3], &[4], |levels| {
            table(1, &[empty(1), columns::copy(1, 0, "", &bitmap("x"), &nested(levels))])
        });
        assert_rule("deeper", &[3], &[4], |levels| {
            table(1, &[empty(1), columns::quotations(&lists::of(&[1]), &[], &nested(levels), &empty(1))])
        });
        assert_rule("deeper", &[3], &[4], |levels| {
            table(1, &[empty(1), columns::quotations(&lists::of(&[1]), &[], &empty(1), &nested(levels))])
        });
        assert_rule("deeper", &[3], &[4], |levels| {
            let odd_lines = [constant(0), nested(levels)].concat();
            compare::part(&Part::table_with_odd_lines(2, 1, 1, &odd_lines, &[filler(1, 2)]))
        });
    }
}

#[test]
fn a_reference_must_name_a_near_column_of_the_right_form() {
    let copying = |back| columns::copy(back, 0, "", &bitmap("."), &[]);
    let linking = |back| integers("", &values(&lists::of(&[0]), &[], &[1, back], &constant(0)));
    let guessing = |back: u8| columns::dictionary(1, &filler(1, 1), 0, back + 1, &bitmap("."), &[]);
    let quoting = |back| columns::quotations(&lists::of(&[back]), &[], &empty(1), &empty(1));
    let padding = |back| columns::padded(0, 1, &columns::copy(back, 0, "", &bitmap("."), &[]));
    let after = |count, last| table(1, &[vec![empty(1); count], vec![last]].concat());
    for refer in [copying, linking, guessing, quoting, padding] {
        assert_rule("16 columns back", &[1, 16], &[17, 254], |back| after(20, refer(back)));
        assert_rule("must exist", &[3], &[0, 2], |count| after(count, refer(3)));
        assert_rule("not refer", &[], &[1], |back| after(1, always(&refer(back))));
    }
    for refer in [copying, linking] {
        assert_rule("16 columns back", &[], &[0], |back| after(1, refer(back)));
    }
    let by_form = [
        filler(1, 1),
        columns::shared(&lists::of(&[0]), &empty(1)),
        always(&filler(1, 1)),
        empty(1),
        columns::pattern(&[pattern_field("", 1, 0, 0, 9)], "", &just(&[1])),
        copying(1),
        columns::blank_lines(1),
        columns::padded(0, 1, &empty(1)),
        columns::unsigned(0, &[("", 1)], "", &just(&[1]), &[]),
        columns::times(&[(pattern_field("", 1, 0, 0, 9), 0)], &[["", ""]], &just(&[1])),
        quoting(1),
    ];
    for refer in [linking, guessing] {
        assert_rule("leave some", &[2, 3, 4, 7, 8, 9], &[0, 1, 5, 6, 10], |form: usize| {
            table(1, &[empty(1), by_form[form].clone(), refer(1)])
        });
        assert_rule("leave some", &[2, 3, 4, 8, 9], &[0, 1, 5, 6, 10], |form: usize| {
            table(1, &[empty(1), columns::padded(1, 2, &by_form[form]), refer(1)])
        });
    }
}

#[test]
fn cells_must_use_up_their_text_exactly() {
    let text = |(text, inner): (&str, [i64; 2])| {
        table(2, &[columns::text(b',', text.len(), &lists::of(text.as_bytes()), &series::of(&inner))])
    };
    assert_rule("not be empty", &[(",,", [0, 0])], &[("", [0, 0])], text);
    assert_rule("negative", &[(",,,", [1, 0])], &[(",,,", [2, -1]), (",,,", [-1, 2])], text);
    assert_rule(
        "run out",
        &[],
        &[(",,,", [1, 1]), (",a", [0, 0]), (",,", [0, 1 << 32]), (",,", [0, i64::MAX])],
        text,
    );
    assert_rule("used up", &[], &[(",,,", [0, 0]), (",,a", [0, 0])], text);
    assert_rule("part allows", &[], &[usize::MAX >> 1], |length| {
        table(1, &[columns::text(b',', length, &lists::repeated(b',', 9), &constant(0))])
    });
    let by_form = [
        lists::of(b","),
        lists::lz(&LzBlock { literals: vec![b','], ..LzBlock::default() }.bytes()),
        lists::sparse(b',', &bitmap("."), &[]),
        lists::changes(&bitmap("x"), &lists::of(b",")),
        lists::grouped(&[], &[], b","),
    ];
    assert_rule("plain or lz", &[0, 1], &[2, 3, 4], |form: usize| {
        table(1, &[columns::text(b',', 1, &by_form[form], &constant(0))])
    });
    assert_rule("share no more", &[[0, 3, 6]], &[[1, 0, 0], [0, 4, 0], [0, 3, 7]], |shared| {
        table(3, &[columns::shared(&lists::of(&shared), &filler(3, 3))])
    });
}

#[test]
fn a_dictionary_of_cells_must_keep_to_its_entries() {
    let stated = |count, naming, stated: [i64; 3]| {
        table(3, &[columns::dictionary(count, &filler(count, 1), naming, 0, &[], &series::of(&stated))])
    };
    assert_rule("entries", &[1, 3], &[0, 4], |count| stated(count, 0, [0; 3]));
    assert_rule("naming", &[0, 1, 2], &[3, 255], |naming| stated(3, naming, [0; 3]));
    assert_rule("an index", &[0, 1], &[-1, 2, 1 << 32], |last| stated(2, 0, [0, 0, last]));
    assert_rule("an index", &[1, 2], &[0, -1, 3, (1 << 32) + 1, i64::MIN], |last| stated(2, 1, [0, 0, last]));
    assert_rule("an index", &[1, 2], &[0, 3, -1, (1 << 32) + 1, i64::MIN], |last| stated(2, 2, [0, 0, last]));
    assert_rule("an index", &[-1], &[-2, 1], |first| stated(2, 2, [first, 0, 0]));
}

#[test]
fn values_must_have_known_spellings_and_links() {
    let spelled = |way| values(&lists::of(&[way]), &[], &[0], &constant(1));
    let numbers = |(count, way)| {
        table(1, &[columns::numbers(0, &vec![spelling("", 1, 0, 0, ""); count], &spelled(way))])
    };
    assert_rule("must exist", &[(2, 1), (255, 254)], &[(0, 0), (2, 2), (254, 254)], numbers);
    assert_rule("must exist", &[0], &[1], |way| {
        table(1, &[columns::pattern(&[pattern_field("", 1, 0, 0, 9)], "", &spelled(way))])
    });
    assert_rule("known link", &[4], &[5, 255], |link| {
        table(1, &[empty(1), integers("", &values(&lists::of(&[0]), &[], &[link, 1], &constant(1)))])
    });
}

#[test]
fn a_spelling_must_not_have_too_many_digits() {
    let spelled = |(places, least_digits, least_places)| {
        table(
            1,
            &[columns::numbers(places, &[spelling("", least_digits, b'.', least_places, "")], &just(&[1]))],
        )
    };
    assert_rule("18 places", &[(18, 1, 0)], &[(19, 1, 0)], spelled);
    assert_rule("least places", &[(3, 1, 3)], &[(3, 1, 4), (0, 1, 1)], spelled);
    assert_rule("24 digits", &[(0, 24, 0), (18, 6, 0)], &[(0, 25, 0), (18, 7, 0), (18, 250, 0)], spelled);
}

#[test]
fn an_affix_must_have_at_most_16_bytes() {
    let uses: [fn(&str) -> Vec<u8>; 9] = [
        |affix| columns::unsigned(0, &[(affix, 1)], "", &just(&[1]), &[]),
        |affix| columns::unsigned(0, &[("", 1)], affix, &just(&[1]), &[]),
        |affix| columns::times(&[(pattern_field("", 1, 0, 0, 9), 0)], &[[affix, ""]], &just(&[1])),
        |affix| columns::times(&[(pattern_field("", 1, 0, 0, 9), 0)], &[["", affix]], &just(&[1])),
        |affix| columns::numbers(0, &[spelling(affix, 1, b'.', 0, "")], &just(&[1])),
        |affix| integers(affix, &just(&[1])),
        |affix| columns::pattern(&[pattern_field(affix, 1, 0, 0, 9)], "", &just(&[1])),
        |affix| columns::pattern(&[pattern_field("", 1, 0, 0, 9)], affix, &just(&[1])),
        |affix| columns::copy(1, 0, affix, &bitmap("."), &[]),
    ];
    for column in uses {
        assert_rule("an affix", &[16], &[17], |length| table(1, &[empty(1), column(&"a".repeat(length))]));
    }
}

#[test]
fn the_fields_of_a_pattern_must_be_in_range() {
    const BILLION: u64 = 1_000_000_000;
    let pattern = |fields: &[Vec<u8>]| table(1, &[columns::pattern(fields, "", &just(&[-1]))]);
    assert_rule("9 fields", &[1, 9], &[0, 10], |count| {
        pattern(&Vec::from_iter((0..count).map(|rank| pattern_field("sixteen letters,", 9, rank, 0, 9))))
    });
    assert_rule("least digits", &[1, 9], &[0, 10], |digits| pattern(&[pattern_field("", digits, 0, 0, 9)]));
    let ranked = |ranks: [u8; 2]| pattern(&ranks.map(|rank| pattern_field("", 1, rank, 0, 9)));
    assert_rule("below the count", &[[1, 0]], &[[2, 0], [0, 255]], ranked);
    assert_rule("twice", &[[0, 1]], &[[0, 0], [1, 1]], ranked);
    let field = |(base, radix)| pattern(&[pattern_field("", 1, 0, base, radix)]);
    assert_rule("at least 1", &[(0, 1)], &[(0, 0)], field);
    let too_large = [(0, BILLION + 1), (BILLION, 1), (1 << 32, 1), (u64::MAX >> 1, u64::MAX >> 1)];
    assert_rule("10^9", &[(0, BILLION), (BILLION - 1, 1)], &too_large, field);
}
