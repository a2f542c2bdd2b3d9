//! Tells text from binary data.

use crate::model::picked::count;
use crate::spread::run_starts;

const RUNS: usize = 8;
const RUN: usize = 64;

/// The low bytes of numbers take every value, and the high ones are often zero. Text has none of these, but for the
/// escape that starts a colour and the control-A that separates some tables.
#[inline(always)]
pub fn is_control(byte: u8) -> bool {
    (byte < b'\t') & (byte != 1) | (b'\r' < byte) & (byte < b' ') & (byte != 0x1b)
}

/// Text has no control bytes, and unlike a bright image it has spaces, commas or line ends.
pub fn looks_like_text(window: &[u8]) -> bool {
    let has_gaps = |run: &[u8]| count(run, |byte| (byte <= b' ') | (byte == b',')) > 0;
    if window.len() < RUN {
        return count(window, is_control) == 0 && has_gaps(window);
    }
    let mut runs = run_starts(window.len(), RUNS, RUN).map(|start| &window[start..][..RUN]);
    runs.clone().all(|run| !run.iter().fold(false, |any, &byte| any | is_control(byte))) && runs.any(has_gaps)
}
