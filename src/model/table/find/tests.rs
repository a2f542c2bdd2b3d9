//! Which text is taken for a table, with each documented limit at its edge.

use super::{Finder, Grid, scan};
use crate::model::levels::Level;

/// The columns, the rows and the odd lines of each part.
fn tables(text: &str) -> Vec<[usize; 3]> {
    let (mut finder, mut grid) =
        (Finder::new(text.as_bytes(), 0..text.len(), Level::get(3).search.unwrap()), Grid::default());
    std::iter::from_fn(|| finder.next(&mut grid).then_some([grid.columns, grid.rows, grid.odd_lines.len()]))
        .collect()
}

fn rows(count: usize, columns: usize, cell: &str) -> String {
    (vec![cell; columns].join(",") + "\n").repeat(count)
}

#[test]
fn each_separator_and_each_line_end_makes_the_same_table() {
    for separator in ["\t", ";", "|", ",", " ", ":", "\x01"] {
        for end in ["\n", "\r\n", "\r", "\n\n", "\r\n\r\n"] {
            let text = rows(100, 5, "ab").replace(',', separator).replace('\n', end);
            assert_eq!(tables(&text), [[5, 99, 0]], "{separator:?} {end:?}");
        }
    }
}

#[test]
fn the_colons_of_a_time_separate_nothing() {
    assert_eq!(tables(&"12:00:05\n".repeat(100)), [[1, 99, 0]]);
}

#[test]
fn a_table_has_up_to_4096_columns() {
    assert_eq!([4096, 4097].map(|columns| tables(&rows(20, columns, "1"))), [vec![[4096, 19, 0]], vec![]]);
}

#[test]
fn a_line_has_up_to_64_kib() {
    let found =
        |extra: &str| tables(&rows(20, 4, &"x".repeat((16 << 10) - 1)).replace('\n', &format!("{extra}\n")));
    assert_eq!([found(""), found("x")], [vec![[4, 19, 0]], vec![]]);
}

#[test]
fn a_table_has_at_least_16_rows_after_its_first() {
    assert_eq!([17, 16].map(|count| tables(&rows(count, 4, "12"))), [vec![[4, 16, 0]], vec![]]);
}

#[test]
fn one_row_in_four_may_be_odd() {
    let with_odd =
        |good: usize| tables(&(rows(900, 4, "12") + &(rows(good, 4, "12") + "odd\n").repeat(300)))[0][2];
    assert!(with_odd(3) == 299 && with_odd(2) < 100);
}

#[test]
fn a_row_whose_cells_span_lines_has_up_to_8_kib() {
    let odd_lines = |len: usize| {
        let row = format!("1,2,3,\"a\n{}\"\n", "b".repeat(len - 11));
        tables(&[rows(40, 4, "12"), row, rows(4000, 4, "12")].concat())[0][2]
    };
    assert_eq!([odd_lines(8 << 10), odd_lines((8 << 10) + 1)], [0, 1]);
}

#[test]
fn plain_rows_are_cut_as_they_are_one_by_one() {
    let (mut rng, mut plain_in_all) = (fastrand::Rng::with_seed(1), 0);
    let dialect = scan::Dialect { separator: b',', line_end: b'\n' };
    let padding = "\0".repeat(300);
    for columns in (2..40).cycle().take(1000) {
        let mut text = rows(60, columns, ["7", "", "\"a,b\"", "a longer cell"][rng.usize(..4)]);
        text.insert_str(rng.usize(..text.len()), ["\n", "\r\n", ",", "\"", &padding][rng.usize(..5)]);
        let (mut all, mut own, mut at) = (vec![0; 60 * columns], vec![0; columns], 0);
        let plain = scan::plain_rows(text.as_bytes(), 0..text.len(), dialect, columns, &mut all);
        for ends in all.chunks(columns).take(plain) {
            let (fit, end) = scan::row(text.as_bytes(), at, dialect, &mut own).unwrap();
            assert!(fit == scan::Fit::Exact && ends == own, "{text}");
            at = end;
        }
        plain_in_all += plain;
    }
    assert!(plain_in_all > 20_000, "{plain_in_all}");
}

#[test]
fn the_cells_and_the_odd_lines_are_all_of_a_table() {
    let text = [rows(40, 3, "ab"), "odd\nand odd\n".into(), rows(200, 3, "cde")].concat().repeat(3);
    let mut grid = Grid::default();
    assert!(Finder::new(text.as_bytes(), 0..text.len(), Level::get(3).search.unwrap()).next(&mut grid));
    let (groups, mut cells) = ([0..2, 2..3], vec![Default::default(); 2 * grid.rows]);
    grid.deal_out(&groups, &mut cells);
    assert!(
        groups.iter().flat_map(|group| (0..grid.rows).map(|row| grid.cell(row, group))).eq(cells.clone())
    );
    cells.extend(grid.odd_lines.iter().map(|(_, line)| line));
    cells.sort_by_key(|cell| cell.start);
    let joined = Vec::from_iter(cells.iter().flat_map(|cell| cell.of(text.as_bytes()).to_vec()));
    assert!(grid.odd_lines.len() == 6 && joined == text[grid.range].as_bytes());
}
