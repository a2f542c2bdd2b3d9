//! The things that get code words, and how to show any of them as harmless, readable text.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Byte(u8),
    Char(char),
    /// An entry of a `--freq` or `--code` list.
    Name(String),
    /// A Ziv-Lempel distance or length.
    Number(usize),
}

/// ASCII's names for the codes 0 to 32, with plain words for those that are common in text.
const LOW_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "tab", "newline", "VT", "FF", "return",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS",
    "GS", "RS", "US", "space",
];

/// How much of an input a message quotes: enough to find the place, and still one line.
const QUOTED_CHARACTERS: usize = 60;

impl Symbol {
    /// The symbol itself, for scripts. A byte above 127 is no character, so it is given in hexadecimal.
    pub fn text(&self) -> String {
        match self {
            Self::Byte(byte) if byte.is_ascii() => char::from(*byte).into(),
            Self::Byte(byte) => format!("0x{byte:02X}"),
            Self::Char(character) => character.to_string(),
            Self::Name(name) => name.clone(),
            Self::Number(number) => number.to_string(),
        }
    }

    /// The byte's value, the character's code point, or the number.
    pub fn value(&self) -> Option<usize> {
        match *self {
            Self::Byte(byte) => Some(byte.into()),
            Self::Char(character) => Some(character as usize),
            Self::Name(_) => None,
            Self::Number(number) => Some(number),
        }
    }
}

/// The symbol's label: it is never blank, and holds no character that a terminal or XML would act on.
impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.text();
        let mut characters = text.chars();
        match (characters.next(), characters.next()) {
            (Some(low @ ..=' '), None) => formatter.write_str(LOW_NAMES[low as usize]),
            (Some('\x7f'), None) => formatter.write_str("DEL"),
            (Some(only), None) if !is_visible(only) => write!(formatter, "U+{:04X}", u32::from(only)),
            // Quotes show where the name ends, and tell the word "space" from a space.
            _ if text.contains(' ') || LOW_NAMES.contains(&text.as_str()) => {
                write!(formatter, "\"{}\"", escaped(&text))
            }
            _ => formatter.write_str(&escaped(&text)),
        }
    }
}

/// Whether a character shows as itself when it stands alone.
///
/// The standard library knows Unicode's controls, format characters, odd spaces, combining marks and
/// unassigned codes, but only tells by escaping them.
pub fn is_visible(character: char) -> bool {
    matches!(character, ' '..='~') || character.escape_debug().len() == 1
}

/// The text, with an escape such as `\n` or `\u{1b}` for each character that would not show as itself.
pub fn escaped(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        // A combining mark is at home after another character, and only `str` escapes with that in mind.
        let combines = || !shown.is_empty() && format!("a{character}").escape_debug().count() == 2;
        if is_visible(character) || combines() {
            shown.push(character);
        } else {
            shown.extend(character.escape_debug());
        }
    }
    shown
}

/// A piece of input as a message quotes it.
pub fn quoted(text: &str) -> String {
    let head: String = text.chars().take(QUOTED_CHARACTERS).collect();
    format!("`{}{}`", escaped(&head), if head.len() < text.len() { "..." } else { "" })
}
