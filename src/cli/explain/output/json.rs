//! JSON with exact numbers, and with strings that are safe to show on a terminal.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use super::print_plain;
use crate::cli::explain::scale::Scale;
use crate::cli::explain::symbol::is_visible;

/// A weight or a number of bits, written with all its digits instead of through a float.
pub struct Exact(pub u128, pub Scale);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.1.number(self.0)).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

/// JSON itself only escapes the controls below 32. This escapes all that is invisible.
struct VisibleStrings;

impl Formatter for VisibleStrings {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        fragment.chars().try_for_each(|character| {
            if is_visible(character) {
                return write!(out, "{character}");
            }
            character.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}"))
        })
    }
}

pub fn print(report: &impl Serialize) -> anyhow::Result<()> {
    print_plain(|out| {
        report.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, VisibleStrings))?;
        writeln!(out)
    })
}
