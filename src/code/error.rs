//! What can be wrong with a list of symbols, a code or a bit string.

/// Why a list, a code or a bit string was refused.
///
/// Symbols need not be printable, so the fields point into the caller's input instead. They count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A list names one symbol twice.
    #[error("the entries at index {first} and {second} have the same symbol")]
    #[non_exhaustive]
    RepeatedSymbol {
        /// The entry that names it first.
        first: usize,
        /// The entry that names it again.
        second: usize,
    },
    /// A code word has no bits.
    #[error("the word at index {entry} is empty")]
    #[non_exhaustive]
    EmptyWord {
        /// The entry with that word.
        entry: usize,
    },
    /// One word is the start of another, or the same as it.
    #[error("the word at index {prefix} is a prefix of the word at index {word}")]
    #[non_exhaustive]
    NotPrefixFree {
        /// The entry with the shorter word.
        prefix: usize,
        /// The entry whose word starts with it.
        word: usize,
    },
    /// No prefix code has words as short as were asked for: their [`KraftSum`](super::KraftSum) exceeds 1.
    #[error("no prefix code has so many words so short")]
    #[non_exhaustive]
    TooShort {},
    /// The result would be larger than is ever of use. A later release may raise the limit.
    #[error("more than {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// The most that is allowed.
        limit: usize,
        /// What is counted, in words for people.
        what: &'static str,
    },
    /// A symbol to encode has no word.
    #[error("the symbol at index {position} is not in the code")]
    #[non_exhaustive]
    UnknownSymbol {
        /// How many symbols come before it.
        position: usize,
    },
    /// The bits end inside a word.
    #[error("the bits end inside the word that starts at index {start}")]
    #[non_exhaustive]
    UnfinishedWord {
        /// The first bit of that word.
        start: usize,
    },
    /// The bits take a branch that the tree does not have.
    #[error("no word starts with the bits at index {start} to {position}")]
    #[non_exhaustive]
    DeadEnd {
        /// The first bit after the last whole word.
        start: usize,
        /// The bit that leads nowhere.
        position: usize,
    },
    /// A bit string holds something other than `0`, `1` and white space.
    #[error("{found:?} at index {position} is not a bit")]
    #[non_exhaustive]
    NotABit {
        /// How many characters come before it.
        position: usize,
        /// The character.
        found: char,
    },
}
