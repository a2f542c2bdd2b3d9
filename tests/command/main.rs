//! The `huff` command, tried from outside as its users would.

#![cfg(all(unix, feature = "cli"))]

mod bad_input;
mod failures;
mod gzip;
mod info;
mod levels;
mod many;
mod models;
mod names;
mod overwriting;
mod parts;
mod permissions;
mod places;
mod removal;
mod sandbox;
mod short_form;
mod streams;
#[cfg(target_os = "linux")]
mod system_calls;
mod terminal;
mod usage;
mod waiting;
