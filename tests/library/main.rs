//! The library's public API, tried from outside and judged by a second decoder.

mod arrays;
mod builder;
mod compare;
mod data;
mod doubles;
mod plain;
mod support;

mod decoder;
mod detection;
mod encoder;
mod entry_points;
mod exact;
mod example;
mod frame_rules;
mod golden;
mod gzip_origin;
mod gzip_reading;
mod gzip_recovery;
mod gzip_writing;
mod huge;
mod inspect;
mod io_failures;
mod joined;
mod levels;
mod live;
mod mutation;
mod payload_forms;
mod payload_rules;
mod planes;
mod range;
mod recover;
mod reuse;
mod round_trip;
mod size_cap;
mod traits;
