//! A table's items: which columns hold the names and the values.

use std::collections::HashSet;

use anyhow::{bail, ensure};

use super::header::{self, NAME_HEADINGS, WEIGHT_HEADINGS, WORD_HEADINGS, is_heading, rank};
use super::locale;
use super::rows::{Row, Table};
use crate::cli::explain::input::list::item::{Item, Name, Remarks, Values, trim_names, unquoted};
use crate::cli::explain::input::list::weight::{Weight, is_numeric};

const TOTALS: [&str; 5] = ["total", "totals", "grand total", "sum", "σ"];
/// A total of shares that were rounded one by one is off by up to about this much.
const TOTAL_TOLERANCE: f64 = 0.01;

pub fn items(table: Table, values: Values, remarks: &mut Remarks) -> anyhow::Result<Vec<Item>> {
    let Table { rows, separator } = table;
    let rows = upright(rows);
    // With no entry of two cells, this is one column of bare values.
    let first = rows.iter().position(Row::is_entry).or_else(|| rows.iter().position(|row| row.numbers() > 0));
    let (above, entries) = rows.split_at(first.unwrap_or(rows.len()));
    if entries.is_empty() {
        return Ok(Vec::new());
    }
    let header = header::find(above, values, remarks)?;
    let (names, numbers) = choose_columns(header, entries, values)?;

    let last_headed = header.and_then(|header| header.filled().last()).map(|(column, _)| column);
    let item = |row: &Row| {
        let mut others = row.filled().filter(|&(column, _)| column != numbers && Some(column) != names);
        ensure!(
            others.all(|(column, _)| Some(column) <= last_headed),
            "{} has more cells than a name and a {}; put a cell that holds a separator in quotes",
            row.cited(),
            values.noun()
        );
        let name = names.map(|names| row.cell(names));
        ensure!(
            name != Some(""),
            "{} has no name; write a space as `space`, and a comma in quotes",
            row.cited()
        );
        let value = unquoted(row.cell(numbers));
        ensure!(!value.is_empty(), "{} has no {}", row.cited(), values.noun());
        let name = name.map_or(Name::Missing, |name| Name::Plain(name.into()));
        Ok(Item { name, value: value.into(), text: row.text.clone(), line: Some(row.line) })
    };
    let mut items = entries.iter().map(item).collect::<anyhow::Result<Vec<_>>>()?;
    trim_names(&mut items);
    if values == Values::Weights {
        ensure!(
            separator != Some(b',') || header.is_some() || !has_cut_numbers(entries),
            "{} may have a decimal comma; use a point, or add a header",
            items[0].quoted()
        );
        locale::use_points(&mut items, matches!(separator, Some(b';' | b'\t')))?;
        if ends_with_total(&items) {
            remarks
                .extend(items.pop().map(|total| format!("{} is the total, and is left out", total.quoted())));
        }
    }
    Ok(items)
}

/// Whether a comma seems to have cut each line's number in two, as in `a 0,5`, or in `0,5` above `0,25`.
fn has_cut_numbers(rows: &[Row]) -> bool {
    let is_whole = |text: &str| text.parse::<u64>().is_ok();
    let ends_in_number =
        |row: &Row| row.cell(0).rsplit(' ').next().is_some_and(is_whole) && is_whole(row.cell(1));
    let repeats = || HashSet::<&str>::from_iter(rows.iter().map(|row| row.cell(0))).len() < rows.len();
    rows.iter().all(ends_in_number) && (rows.iter().all(|row| row.cell(0).trim().contains(' ')) || repeats())
}

/// Books print a row of names above a row of numbers. This turns such a table into columns.
fn upright(rows: Vec<Row>) -> Vec<Row> {
    let [names, numbers] = &rows[..] else { return rows };
    let (cells, count) = (numbers.filled().count(), numbers.numbers());
    let is_header = names.filled().skip(cells - count).any(|(_, cell)| cell.len() > 1 && is_heading(cell));
    // With one or two numbers, the first row is more likely an entry than a row of names.
    if count < 2 || cells > count + 1 || is_header || matches!(names.numbers(), 1 | 2) {
        return rows;
    }
    let column = |column| {
        let cells = vec![names.cell(column).to_owned(), numbers.cell(column).to_owned()];
        Row { line: numbers.line, text: cells.join(" "), cells }
    };
    (0..names.cells.len().max(numbers.cells.len()))
        .map(column)
        .filter(|row| row.filled().count() > 0)
        .collect()
}

/// The column of the names, if there is one, and that of the values.
fn choose_columns(
    header: Option<&Row>,
    entries: &[Row],
    values: Values,
) -> anyhow::Result<(Option<usize>, usize)> {
    // For each column: how many of its cells are filled, hold a number, and hold bits.
    let mut tallies = vec![[0; 3]; entries.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
    for (column, cell) in entries.iter().flat_map(Row::filled) {
        let value = unquoted(cell);
        let is_bits = !value.is_empty() && value.chars().all(|bit| matches!(bit, '0' | '1'));
        for (tally, holds) in tallies[column].iter_mut().zip([true, is_numeric(value), is_bits]) {
            *tally += usize::from(holds);
        }
    }
    let [filled, numeric, binary] = [0, 1, 2].map(|kind| {
        Vec::from_iter((0..tallies.len()).filter(|&column| 2 * tallies[column][kind] >= entries.len()))
    });
    let headed = |columns: &[usize], known| {
        columns
            .iter()
            .filter_map(|&column| Some((rank(header?.cell(column), known)?, column)))
            .min()
            .map(|best| best.1)
    };
    let (candidates, known) = match values {
        Values::Words if !binary.is_empty() => (&binary, WORD_HEADINGS),
        Values::Words => (&numeric, WORD_HEADINGS),
        Values::Weights | Values::Lengths => (&numeric, WEIGHT_HEADINGS),
    };
    let numbers = match (headed(candidates, known), &candidates[..]) {
        (Some(column), _) | (None, &[column]) => column,
        (None, &[_, second]) if filled.len() == 2 => second,
        (None, []) => bail!("no column holds {}s on most lines", values.noun()),
        (None, _) => bail!(
            "{} has several numbers; head one column `{}`, or put a number with a comma in quotes",
            entries[0].cited(),
            known[0]
        ),
    };
    let others = Vec::from_iter(filled.iter().copied().filter(|&column| column != numbers));
    let first_text = others.iter().copied().find(|column| numeric.binary_search(column).is_err());
    Ok((headed(&others, NAME_HEADINGS).or(first_text).or(others.first().copied()), numbers))
}

fn ends_with_total(items: &[Item]) -> bool {
    let weight = |item: &Item| Weight::parse(&item.value).map_or(f64::NAN, Weight::to_f64);
    let [parts @ .., last @ Item { name: Name::Plain(name), .. }] = items else { return false };
    let sum: f64 = parts.iter().map(weight).sum();
    TOTALS.contains(&name.trim_end_matches(':').to_lowercase().as_str())
        && parts.len() > 1
        && (weight(last) - sum).abs() <= TOTAL_TOLERANCE * sum
}
