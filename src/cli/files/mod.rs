//! Reading and writing files so that nothing is lost and nothing is exposed.

pub mod attributes;
pub mod durable;
pub mod folders;
pub mod heap;
pub mod held;
pub mod identity;
pub mod input;
pub mod limit;
pub mod metadata;
pub mod naming;
pub mod output;
pub mod page;
pub mod reserve;
pub mod sample;
pub mod signals;
pub mod sink;
pub mod sniff;
pub mod staged;
pub mod stream;
#[cfg(unix)]
mod system;
mod waiting;
