//! `compress`, `decompress`, `test` and `info`.

pub mod info;
mod names;
mod plan;
mod removal;
mod replacing;
mod request;
mod run;
pub mod verify;

pub use request::Request;
pub use run::run;
