//! Arrays and tables that a few bytes of a script describe.

pub mod array;
mod series;
pub mod table;
