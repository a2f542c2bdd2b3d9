//! The values of `--method`.

use huff::code;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// The shortest code: merge the two lightest nodes until one is left
    #[default]
    Huffman,
    /// Sort by weight, and split where the halves are closest
    ShannonFano,
    /// The shortest code that keeps the order of the symbols
    HuTucker,
    /// The same number of bits for every symbol
    Fixed,
}

impl Method {
    /// The name as it is typed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Huffman => "huffman",
            Self::ShannonFano => "shannon-fano",
            Self::HuTucker => "hu-tucker",
            Self::Fixed => "fixed",
        }
    }
}

impl From<Method> for code::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Huffman => Self::Huffman,
            Method::ShannonFano => Self::ShannonFano,
            Method::HuTucker => Self::HuTucker,
            Method::Fixed => Self::Fixed,
        }
    }
}
