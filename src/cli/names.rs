//! File names: what `-` means, which suffixes are known, and how a name is shown.

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};

use huff::Format;

/// The suffixes that `decompress` knows, each with what takes its place.
const OWN_SUFFIXES: [(&str, &str); 3] = [("huff", ""), ("gz", ""), ("tgz", ".tar")];

/// Other compressors' files, which would not shrink again.
const FOREIGN_SUFFIXES: [&str; 4] = ["zst", "xz", "bz2", "zip"];

/// Where bytes come from or go.
#[derive(Clone, PartialEq)]
pub enum Place {
    Stdin,
    Stdout,
    Path(PathBuf),
}

impl Place {
    /// No name at all means stdin, as `-` does.
    pub fn inputs(paths: Vec<PathBuf>) -> Vec<Self> {
        if paths.is_empty() {
            return vec![Self::Stdin];
        }
        paths.into_iter().map(|path| Self::path_or(path, Self::Stdin)).collect()
    }

    pub fn output(path: PathBuf) -> Self {
        Self::path_or(path, Self::Stdout)
    }

    fn path_or(path: PathBuf, stream: Self) -> Self {
        if path.as_os_str() == "-" { stream } else { Self::Path(path) }
    }

    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) => Some(path),
            Self::Stdin | Self::Stdout => None,
        }
    }
}

/// A name may hold anything, so whatever could break a line or steer the terminal is shown as an escape.
impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let path = match self {
            Self::Stdin => return formatter.write_str("stdin"),
            Self::Stdout => return formatter.write_str("stdout"),
            Self::Path(path) => path,
        };
        for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
            for character in chunk.valid().chars() {
                if character.is_control() || rearranges_text(character) {
                    write!(formatter, "{}", character.escape_default())?;
                } else {
                    formatter.write_char(character)?;
                }
            }
            for byte in chunk.invalid() {
                write!(formatter, "\\x{byte:02x}")?;
            }
        }
        Ok(())
    }
}

/// Unicode's line separators and its controls of writing direction.
fn rearranges_text(character: char) -> bool {
    matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(suffix))
}

pub fn implies_gzip(path: &Path) -> bool {
    has_suffix(path, "gz") || has_suffix(path, "tgz")
}

pub fn implies_foreign_format(path: &Path) -> bool {
    FOREIGN_SUFFIXES.iter().any(|suffix| has_suffix(path, suffix))
}

pub fn looks_compressed(path: &Path) -> bool {
    decompressed(path).is_some() || implies_foreign_format(path)
}

/// Whether two names have one suffix, as those from a pattern do. `a.gz.gz` and `a.gz` are parent and child.
pub fn look_like_siblings(one: &Path, other: &Path) -> bool {
    let is_child = one.file_stem() == other.file_name() || other.file_stem() == one.file_name();
    one.extension().is_some() && one.extension() == other.extension() && !is_child
}

pub fn compressed(path: &Path, format: Format) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(if format == Format::Gzip { ".gz" } else { ".huff" });
    name.into()
}

/// The name without its suffix, if it has one that `decompress` knows.
pub fn decompressed(path: &Path) -> Option<PathBuf> {
    let (_, replacement) = OWN_SUFFIXES.iter().find(|(suffix, _)| has_suffix(path, suffix))?;
    let mut name = path.file_stem()?.to_owned();
    name.push(replacement);
    Some(path.with_file_name(name))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
