//! Tells from the counts of a few bytes, and of pairs of them, which syntaxes a piece of text may have.

use super::Syntax;
use super::cutters::key_end;
use crate::model::picked::{count, picked};
use crate::model::sample::text::is_control;

/// Few enough bytes for 16 bits to count them.
pub(super) const SNIFFED: usize = 2 << 10;

/// Prose and programs have a digit in a hundred bytes, or two. With one in this many, lines may be a log.
const BYTES_TO_A_DIGIT: usize = 25;

/// A set, with a bit for each.
#[derive(Clone, Copy, Default)]
pub(super) struct Syntaxes(u8);

impl Syntaxes {
    pub fn has(self, syntax: Syntax) -> bool {
        self.0 >> syntax as u8 & 1 == 1
    }

    fn with(self, syntax: Syntax, is_likely: bool) -> Self {
        Self(self.0 | u8::from(is_likely) << syntax as u8)
    }
}

/// How many places of `text` it `picks`, by their byte and the next two.
#[inline(always)]
fn count_threes(text: &[u8], picks: impl Fn(u8, u8, u8) -> bool) -> usize {
    let threes = text.iter().zip(&text[1..]).zip(&text[2..]);
    threes.fold(0u16, |count, ((&a, &b), &c)| count.wrapping_add(picks(a, b, c).into())).into()
}

/// `None` if it is no text.
#[inline(always)]
pub(super) fn sniff(text: &[u8]) -> Option<Syntaxes> {
    if text.len() < 3 || count(text, is_control) > text.len() / 32 {
        return None;
    }
    let bytes = |wanted: u8| count(text, |byte| byte == wanted);
    let pairs = |[first, second]: [u8; 2]| count_threes(text, |a, b, _| (a == first) & (b == second));
    let digits = count(text, |byte| byte.is_ascii_digit());
    let (lines, has_digits) = (bytes(b'\n').max(bytes(b'\r')), digits * BYTES_TO_A_DIGIT >= text.len());
    let (commas, spaces) = (bytes(b','), bytes(b' '));

    let keys = count_threes(text, |a, b, c| {
        (a != b'\\') & (b == b'"') & (c == b':') | (a == b'"') & (b == b' ') & (c == b':')
    });
    let is_a_list =
        has_digits && (pairs(*b"],") >= 8 || (lines + bytes(b'\t') == 0 && commas > text.len() / 32));
    let is_a_tall_list = lines >= 16 && 4 * pairs(*b",\n") >= 3 * lines && commas < 2 * lines;
    let is_json = keys >= 3 || is_a_list || is_a_tall_list;
    let tags = count_threes(text, |a, b, _| (a == b'<') & (b == b'/') | (a == b'/') & (b == b'>'));
    let is_xml =
        tags >= 2 || count_threes(text, |a, b, _| (a == b'=') & (b == b'"')) >= 8 && tags + bytes(b'<') > 0;
    let tuples = count_threes(text, |a, b, c| {
        (a == b')') & (b == b',') & (c == b'(') | (a == b',') & (b == b'\n') & (c == b'(')
    });
    let inserts = count_threes(text, |a, b, c| (a == b'\n') & (b | 0x20 == b'i') & (c | 0x20 == b'n'))
        .min(pairs(*b");"));
    let is_sql = tuples + inserts >= 1 && commas >= 8 && (has_digits || inserts > 0 && bytes(b'\'') > 1);
    let is_fastq = pairs(*b"\n+").min(pairs(*b"\n@")) > 0
        && 4 * count(text, |byte| matches!(byte, b'A' | b'C' | b'G' | b'T')) > text.len();
    let marked = Syntaxes::default()
        .with(Syntax::Json, is_json)
        .with(Syntax::Xml, is_xml)
        .with(Syntax::Sql, is_sql)
        .with(Syntax::Fastq, is_fastq);
    // A log may have any of those within its lines.
    let dated = count_threes(text, |a, b, c| (a == b'\n') & (b.is_ascii_digit() | c.is_ascii_digit()));
    if marked.0 != 0 && (2 * dated <= lines || is_fastq) {
        return Some(marked);
    }

    // The constants of a program have digits too, but in lines that are indented, or directives, or comments.
    let (indented, remarks) = (pairs(*b"\n "), pairs(*b"\n#") + pairs(*b"\n/"));
    if 2 * remarks > lines {
        return Some(marked);
    }
    let tabs = count_threes(text, |a, b, _| (a > b' ') & (b == b'\t'));
    let separators = tabs.max(commas).max(bytes(b';')).max(bytes(b'|'));
    let (equals, gaps) = (bytes(b'='), count_threes(text, |a, b, c| (a > b' ') & (b == b' ') & (c == b' ')));
    let may_have_keys = lines >= 4 && 2 * (bytes(b':') + equals) >= lines;
    let starts = || picked(text, |byte| byte == b'\n').map(|end| end + 1);
    let has_a_key = |&start: &usize| {
        key_end(text, start + text[start..].iter().take_while(|&&byte| byte == b' ').count()).is_some()
    };
    let lens = || starts().zip(starts().skip(1)).map(|(start, end)| end - start);
    let is_even = || 2 * lens().zip(lens().skip(1)).filter(|(a, b)| a == b && *a > 16).count() > lines;
    let is_log = 4 * (indented + remarks) < 3 * lines
        && spaces >= separators.max(2 * lines)
        && (has_digits || equals >= 3 * lines);
    Some(
        marked
            .with(Syntax::Log, is_log)
            .with(Syntax::Stanzas, may_have_keys && 2 * starts().filter(has_a_key).count() >= lines)
            .with(Syntax::Fields, separators >= 2 * lines + 2 && (has_digits || tabs == separators))
            .with(
                Syntax::Aligned,
                has_digits && lines >= 2 && (gaps >= lines || separators < lines && is_even()),
            ),
    )
}
