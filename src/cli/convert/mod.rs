//! `compress`, `decompress`, `test` and `info`.

mod advice;
mod budget;
mod coder;
mod crew;
mod draft;
mod finish;
pub mod info;
mod inputs;
mod list;
mod listing;
mod names;
mod origin;
mod patch;
#[cfg(windows)]
mod patterns;
mod plan;
mod reading;
mod removal;
mod replacing;
mod request;
mod run;
pub mod verify;

pub use request::Request;
pub use run::run;
