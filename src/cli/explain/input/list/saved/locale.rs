//! Decimal commas and digit groups in a column of weights.

use anyhow::bail;

use crate::cli::explain::input::list::item::Item;
use crate::cli::explain::input::list::weight::is_numeric;

/// Rewrites the weights with a decimal point and no groups. The whole column decides what a comma is.
///
/// Where the comma is decimal, spreadsheets write semicolons or tabs, and their `1.250` may be 1250.
pub fn use_points(items: &mut [Item], points_may_group: bool) -> anyhow::Result<()> {
    let numbers = || items.iter().filter(|item| is_numeric(&item.value));
    let misfit = |decimal| numbers().find(|item| with_point(&item.value, decimal).is_none());
    let decimal = match (misfit('.'), misfit(',')) {
        (None, Some(_)) => '.',
        (Some(_), None) => ',',
        (None, None) => {
            let is_in_doubt =
                |item: &&Item| item.value.contains(',') || points_may_group && item.value.contains('.');
            if let Some(item) = numbers().find(is_in_doubt) {
                bail!(
                    "{} may have decimals or a digit group; write it with no group, or a fourth decimal",
                    item.quoted()
                );
            }
            '.'
        }
        (Some(item), Some(_)) => {
            bail!(
                "the weight in {} is not written like the others; use a point, and no groups",
                item.quoted()
            )
        }
    };
    for item in items.iter_mut().filter(|item| is_numeric(&item.value)) {
        item.value = with_point(&item.value, decimal).unwrap_or_default();
    }
    Ok(())
}

/// The number as it is typed in a list, if `decimal` can be its decimal mark.
fn with_point(number: &str, decimal: char) -> Option<String> {
    let is_grouping = |mark: char| mark != decimal && (".,'".contains(mark) || mark.is_whitespace());
    let digits_end = number.find(|next: char| !next.is_ascii_digit() && !is_grouping(next));
    let whole = number[..digits_end.unwrap_or(number.len())].trim_end();
    let rest = &number[whole.len()..];
    let groups: Vec<&str> = whole.split(is_grouping).collect();
    let is_well_grouped = match &groups[..] {
        [first, others @ ..] if !others.is_empty() => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && others.iter().all(|group| group.len() == 3)
        }
        _ => true,
    };
    let has_stray_mark = rest.starts_with(decimal) && rest[1..].contains(['.', ',']);
    (is_well_grouped && !has_stray_mark).then(|| groups.concat() + &rest.replace(decimal, "."))
}
