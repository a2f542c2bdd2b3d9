//! Running the binary.

use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

/// The six symbols of the usual textbook example, and their Huffman code.
pub const SIX_WEIGHTS: &str = "a:45,b:13,c:12,d:16,e:9,f:5";
pub const SIX_WORDS: &str = "a=0,b=101,c=100,d=111,e=1101,f=1100";

pub fn run(arguments: &[&str], stdin: &[u8]) -> Output {
    cargo_bin_cmd!("huff").args(arguments).env_remove("CLICOLOR_FORCE").write_stdin(stdin).output().unwrap()
}

/// What a run that must succeed prints.
#[track_caller]
pub fn text(arguments: &[&str], stdin: &[u8]) -> String {
    let output = run(arguments, stdin);
    assert!(output.status.success() && output.stderr.is_empty(), "{arguments:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn json(arguments: &[&str], stdin: &[u8]) -> Value {
    serde_json::from_str(&text(&[arguments, &["--json"]].concat(), stdin)).unwrap()
}

/// Checks that a run ends with `status`, and that its message holds `cause`.
#[track_caller]
pub fn refuses(arguments: &[&str], stdin: &[u8], status: i32, cause: &str) {
    let output = run(arguments, stdin);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{arguments:?}: {message}");
    assert!(message.contains(cause), "{arguments:?}: {message}");
}

/// The rows of a JSON code table as `symbol=value`, for one of their keys.
pub fn column(rows: &Value, key: &str) -> String {
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let cells =
        rows.as_array().unwrap().iter().map(|row| format!("{}={}", plain(&row["symbol"]), plain(&row[key])));
    cells.collect::<Vec<_>>().join(" ")
}
