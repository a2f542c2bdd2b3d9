//! One entry of a list, however the list was written.

use std::collections::HashSet;

use crate::cli::explain::symbol::quoted;

/// What the values of a list are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Values {
    Weights,
    Words,
    Lengths,
}

impl Values {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Weights => "weight",
            Self::Words => "code word",
            Self::Lengths => "length",
        }
    }
}

pub enum Name {
    /// The list has values alone.
    Missing,
    /// It may stand for a symbol that does not show, as `space` does.
    Plain(String),
    /// It was typed in quotes, and stands for itself.
    Literal(String),
}

pub struct Item {
    pub name: Name,
    pub value: String,
    /// The item as it was written, and in a table its line.
    pub text: String,
    pub line: Option<usize>,
}

impl Item {
    pub fn quoted(&self) -> String {
        cited(&self.text, self.line)
    }
}

/// An item or a row as a message points to it.
pub fn cited(text: &str, line: Option<usize>) -> String {
    match line {
        Some(line) => format!("{} on line {line}", quoted(text)),
        None => quoted(text),
    }
}

/// A value without the quotes that keep a program from reading it as a number, as in `"010"` or `="010"`.
pub fn unquoted(value: &str) -> &str {
    value.trim().trim_start_matches("=\"").trim_matches(['"', '\''])
}

/// Spaces around names are padding, unless they are all that tells two apart.
pub fn trim_names(items: &mut [Item]) {
    let trimmed = |name: &str| match name.trim() {
        "" => String::from_iter(name.chars().last()),
        inside => inside.to_owned(),
    };
    let mut names: Vec<&mut String> = items
        .iter_mut()
        .filter_map(|item| if let Name::Plain(name) = &mut item.name { Some(name) } else { None })
        .collect();
    if HashSet::<String>::from_iter(names.iter().map(|name| trimmed(name))).len() == names.len() {
        names.iter_mut().for_each(|name| **name = trimmed(name));
    }
}

/// What was assumed or left out. The user is told, unless the file is refused anyway.
pub type Remarks = Vec<String>;
