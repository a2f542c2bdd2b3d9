//! Lists in files, as spreadsheets, scripts and `uniq -c` write them.

mod columns;
mod header;
mod locale;
mod rows;

use std::fmt;

use anyhow::{Context, bail, ensure};
use encoding_rs::WINDOWS_1252;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use self::rows::{is_comment, lines};
use super::item::{Item, Name, Remarks, Values, trim_names, unquoted};
use super::typed;
use super::weight::is_numeric;
use crate::cli::explain::input::{reading, unicode};
use crate::cli::explain::output::remark;
use crate::cli::place::Place;

/// The columns that the count fills in `uniq -c`: 4 on BSD and macOS, and 7 with GNU.
const UNIQ_WIDTHS: [usize; 2] = [4, 7];
const FENCE: &str = "```";

pub fn items(place: &Place, values: Values) -> anyhow::Result<Vec<Item>> {
    let mut remarks = Remarks::new();
    let items = reading::read(place, |input| {
        let bytes = reading::whole(input, "a list")?;
        let items = parse(unfenced(&decode(&bytes, &mut remarks)?), values, &mut remarks)?;
        ensure!(!items.is_empty(), "holds no {}s", values.noun());
        Ok(items)
    })?;
    remarks.iter().for_each(|text| remark(format_args!("{place}: {text}")));
    Ok(items)
}

fn decode(bytes: &[u8], remarks: &mut Remarks) -> anyhow::Result<String> {
    let is_workbook = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0");
    ensure!(!is_workbook, "this is a workbook or an archive; save the sheet as CSV");
    unicode::decode(bytes).or_else(|fault| {
        // Beside characters of UTF-8, a stray byte is damage, and no sign of a code page.
        if bytes.contains(&0) || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
            return Err(fault.with_remedy("save it as UTF-8"));
        }
        remarks.push("not UTF-8, so read as Windows-1252; if a name looks wrong, save it as UTF-8".into());
        Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
    })
}

/// Without the Markdown fence that comes along from a chat or a README. The lines keep their numbers.
fn unfenced(text: &str) -> &str {
    let inside = text.strip_prefix(FENCE).and_then(|rest| rest.trim_end().strip_suffix(FENCE));
    inside.map_or(text, |inside| inside.trim_start_matches(char::is_alphanumeric))
}

fn parse(text: &str, values: Values, remarks: &mut Remarks) -> anyhow::Result<Vec<Item>> {
    let body = below_comments(text);
    let filled = || lines(body).filter(|line| !line.trim().is_empty());
    if body.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        // A comma too many is no JSON, but still a list.
        let as_list = || typed::items(typed::without_brackets(body)?, values).ok();
        return json_object(body).or_else(|error| as_list().ok_or(error));
    }
    if let Some(counts) = (values == Values::Weights).then(|| uniq_counts(text, remarks)).flatten() {
        return Ok(counts);
    }
    let is_named_list = 2 * filled().filter(|line| typed::starts_as_list(line)).count() >= filled().count();
    // Two numbers a line are a name and its value.
    let is_bare_list = || {
        let widest = filled().map(|line| typed::pieces(line).count()).max();
        let is_table = filled().count() > 1 && (widest == Some(2) || body.contains([';', '\t']));
        !is_table && typed::pieces(body).map(unquoted).all(is_numeric)
    };
    if typed::without_brackets(body).is_some() || is_named_list || is_bare_list() {
        return typed::items(body, values);
    }
    columns::items(rows::split(text), values, remarks)
}

/// The text from the first line that is neither blank nor a comment.
fn below_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while let Some(line) = rest.split(['\r', '\n']).next().filter(|line| is_comment(line)) {
        rest = rest[line.len()..].trim_start();
    }
    rest
}

/// The lines of `uniq -c`, if these are such: a count padded on its left, a space, and any name at all.
fn uniq_counts(text: &str, remarks: &mut Remarks) -> Option<Vec<Item>> {
    let (mut items, mut unnamed, mut is_padded) = (Vec::new(), Remarks::new(), false);
    for (line, number) in lines(text).zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
        let text = line.trim_start_matches(' ');
        let (count, name) = text.split_once(' ').unwrap_or((text, ""));
        let (padding, width) = (line.len() - text.len(), line.len() - text.len() + count.len());
        let is_aligned = UNIQ_WIDTHS.iter().any(|&usual| width == usual || padding == 0 && width > usual);
        if !is_aligned || typed::starts_as_list(text) || !count.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        is_padded |= padding > 0;
        if name.is_empty() {
            unnamed.push(format!("line {number} counts empty lines, and is left out"));
        } else {
            let name = Name::Plain(name.into());
            items.push(Item { name, value: count.into(), text: text.into(), line: Some(number) });
        }
    }
    let is_bare_list =
        items.len() == 1 && typed::pieces(text).count() > 2 && typed::pieces(text).all(is_numeric);
    (is_padded && !is_bare_list && items.len() >= unnamed.len()).then(|| {
        remarks.append(&mut unnamed);
        trim_names(&mut items);
        items
    })
}

/// The members in their order, repeats included, and numbers with all their digits.
fn json_object(text: &str) -> anyhow::Result<Vec<Item>> {
    struct Members;

    impl<'t> Visitor<'t> for Members {
        type Value = Vec<Item>;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str("an object")
        }

        fn visit_map<M: MapAccess<'t>>(self, mut members: M) -> Result<Vec<Item>, M::Error> {
            let mut items = Vec::new();
            while let Some((name, value)) = members.next_entry::<String, &RawValue>()? {
                let (text, value) = (format!("\"{name}\": {value}"), unquoted(value.get()).into());
                items.push(Item { name: Name::Plain(name), value, text, line: None });
            }
            Ok(items)
        }
    }

    let mut json = serde_json::Deserializer::from_str(text);
    let items = json.deserialize_map(Members).and_then(|items| json.end().map(|()| items));
    let items = items.context("not valid JSON")?;
    if let Some(item) = items.iter().find(|item| matches!(&item.name, Name::Plain(name) if name.is_empty())) {
        bail!("{} has no name", item.quoted());
    }
    Ok(items)
}
