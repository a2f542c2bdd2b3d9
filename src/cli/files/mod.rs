//! Reading and writing files so that nothing is lost and nothing is exposed.

pub mod attributes;
pub mod identity;
pub mod input;
pub mod output;
pub mod reserve;
pub mod signals;
pub mod sink;
pub mod sniff;
mod staged;
pub mod stream;
#[cfg(unix)]
mod system;
mod waiting;
