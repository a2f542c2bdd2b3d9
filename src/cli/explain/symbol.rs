//! The things that get code words, and how to show any of them as harmless, readable text.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// An entry of a list, a word, or a block of characters.
    Name(String),
    /// In a list, where it is above 127, it sorts after the names.
    Byte(u8),
    /// A block of bytes.
    Bytes(Vec<u8>),
    Char(char),
    /// An entry of a list without names, counted from 1.
    Unnamed(usize),
    /// A Ziv-Lempel distance or length.
    Number(usize),
}

/// The blanks that are common in text. Any other byte that does not show goes by its value.
const BLANKS: [(char, &str); 4] = [(' ', "space"), ('\t', "tab"), ('\n', "newline"), ('\r', "return")];

/// How much of an input a message quotes: enough to find the place, and still one line.
const QUOTED_CHARACTERS: usize = 60;

impl Symbol {
    /// The symbol that does not show and has this label, in any case: `space`, `0xC3`, `U+00A0`.
    pub fn from_label(label: &str) -> Option<Self> {
        let hex = |prefix: &str, digits: std::ops::RangeInclusive<usize>| {
            let (start, rest) = label.split_at_checked(prefix.len())?;
            let fits =
                start.eq_ignore_ascii_case(prefix) && digits.contains(&rest.len()) && !rest.starts_with('+');
            u32::from_str_radix(rest, 16).ok().filter(|_| fits)
        };
        let character = match hex("0x", 2..=2) {
            Some(high @ 0x80..) => return Some(Self::Byte(high as u8)),
            Some(low) => char::from_u32(low),
            None => BLANKS.iter().find(|blank| blank.1.eq_ignore_ascii_case(label)).map(|blank| blank.0),
        };
        let character = character.or_else(|| char::from_u32(hex("U+", 4..=6)?))?;
        (character == ' ' || !is_visible(character)).then(|| Self::Name(character.into()))
    }

    /// The symbol itself, for scripts. A byte above 127 is no character, so it is given in hexadecimal.
    pub fn text(&self) -> String {
        match self {
            Self::Byte(byte) if byte.is_ascii() => char::from(*byte).into(),
            Self::Byte(byte) => format!("0x{byte:02X}"),
            Self::Bytes(bytes) if bytes.is_ascii() => String::from_utf8_lossy(bytes).into(),
            Self::Bytes(bytes) => byte_labels(bytes),
            Self::Char(character) => character.to_string(),
            Self::Name(name) => name.clone(),
            Self::Unnamed(number) => format!("s{number}"),
            Self::Number(number) => number.to_string(),
        }
    }

    /// What stands for it in a message. Symbols from different sources are the same if these are.
    pub fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Byte(byte) => vec![*byte],
            Self::Bytes(bytes) => bytes.clone(),
            other => other.text().into_bytes(),
        }
    }

    /// Whether it is one byte or one character.
    pub fn is_single(&self) -> bool {
        matches!(self, Self::Byte(_)) || self.text().chars().count() == 1
    }

    /// The byte's value, or the character's code point.
    pub fn value(&self) -> Option<usize> {
        match *self {
            Self::Byte(byte) => Some(byte.into()),
            Self::Char(character) => Some(character as usize),
            _ => None,
        }
    }
}

fn byte_labels(bytes: &[u8]) -> String {
    Vec::from_iter(bytes.iter().map(|&byte| Symbol::Byte(byte).to_string())).join(" ")
}

/// The symbol's label: it is never blank, and holds no character that a terminal or XML would act on.
impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.text();
        let mut characters = text.chars();
        let only = characters.next().filter(|_| characters.next().is_none());
        if let Some((_, name)) = BLANKS.iter().find(|blank| Some(blank.0) == only) {
            return formatter.write_str(name);
        }
        match (self, only) {
            (_, Some(only)) if only.is_ascii_control() => write!(formatter, "0x{:02X}", u32::from(only)),
            (_, Some(only)) if !is_visible(only) => write!(formatter, "U+{:04X}", u32::from(only)),
            (Self::Bytes(bytes), _) if !bytes.iter().all(|byte| matches!(byte, b' '..=b'~')) => {
                formatter.write_str(&byte_labels(bytes))
            }
            (Self::Byte(_), _) => formatter.write_str(&text),
            // Quotes show where the name ends, and tell the word "space" from a space.
            _ if text.contains(' ') || Self::from_label(&text).is_some() => {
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
