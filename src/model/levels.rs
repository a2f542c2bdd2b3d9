//! What each level does.

use crate::coder::Tradeoff;
use crate::matching::Strategy::{self, Double, Fast, Lazy, Optimal};

#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Larger chunks find matches further back, and take more memory in both directions.
    pub chunk_size: usize,
    pub strategy: Option<Strategy>,
    pub tradeoff: Tradeoff,
    /// From level 3 up, so that what the lower levels write opens in every release.
    pub search: Option<Search>,
}

/// All that a level says about writing a part.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub strategy: Strategy,
    pub tradeoff: Tradeoff,
    pub search: Search,
}

impl Effort {
    /// For what is written only to be compared.
    pub fn for_trying(self) -> Self {
        let strategy =
            self.search.stand_in.and_then(|level| Level::get(level).strategy).unwrap_or(self.strategy);
        Self { strategy, search: Search { stand_in: None, ..self.search }, ..self }
    }
}

/// How hard arrays, tables and records are searched for their best form.
#[derive(Clone, Copy)]
pub(crate) struct Search {
    /// How many runs of neighbouring values make a sample.
    pub runs: usize,
    /// The widest image, or the longest season, that is looked for.
    pub longest_lag: usize,
    /// How many earlier values a linear predictor weighs.
    pub taps: usize,
    /// How many values share one set of weights if those change, and to how many values a set is fitted.
    pub span: usize,
    pub fitted: usize,
    /// What a further step must leave to be worth its time, in percent; and the same for a linear predictor,
    /// which is the slowest.
    pub percent_to_pay: i64,
    pub percent_to_filter: i64,
    /// A prediction that promises to leave more than this is written beside the plainer one. Its estimate is rough, and
    /// knows nothing of the runs and the matches that plainer misses may have.
    pub percent_to_trust: i64,
    /// How many earlier columns are tried as a help to each.
    pub columns_tried: usize,
    /// The most text and cells in one part of a table. More gives longer columns, and takes more memory.
    pub table_bytes: usize,
    pub table_cells: usize,
    /// Likewise of records, not counting their literals and repeated cells.
    pub records_bytes: usize,
    pub records_cells: usize,
    /// How much text is written in each way that it may be read, to find the best.
    pub trial_bytes: usize,
    /// A shorter table is read as records only if that is clearly smaller.
    pub small_table: usize,
    /// An array that shrinks by more than this factor is set beside the real size of its matches.
    pub shrinking_to_doubt: Option<usize>,
    /// Whether the sample of a series is sorted, to find wide holes among values that are otherwise dense.
    pub sorts_values: bool,
    /// A lower level, whose size for all of a part stands in for the forecast. That is no slower than a sample at this
    /// level, and far surer. Its parser also tries out the forms of a column.
    pub stand_in: Option<u8>,
    /// A part is taken to beat the matches of this level, unwritten, if it leaves this much of their forecast.
    pub safe_percent: usize,
    /// Whether rival forms are written out and compared, unless a quick try shows them to be far behind.
    pub tries_everything: bool,
}

impl Search {
    const QUICK: Self = Self {
        runs: 32,
        longest_lag: 8 << 10,
        taps: 8,
        span: 4 << 10,
        fitted: 256,
        percent_to_pay: 97,
        percent_to_filter: 91,
        percent_to_trust: 100,
        columns_tried: 4,
        table_bytes: 1536 << 10,
        table_cells: 384 << 10,
        records_bytes: 1280 << 10,
        records_cells: 128 << 10,
        trial_bytes: 32 << 10,
        small_table: 1 << 20,
        shrinking_to_doubt: None,
        sorts_values: false,
        stand_in: None,
        safe_percent: 85,
        tries_everything: false,
    };
    const CAREFUL: Self = Self {
        runs: 64,
        longest_lag: 32 << 10,
        span: 2 << 10,
        fitted: 512,
        percent_to_pay: 99,
        percent_to_filter: 96,
        percent_to_trust: 85,
        columns_tried: 8,
        table_bytes: 2 << 20,
        table_cells: 1 << 19,
        records_bytes: 2 << 20,
        records_cells: 192 << 10,
        trial_bytes: 96 << 10,
        small_table: 0,
        shrinking_to_doubt: Some(12),
        sorts_values: true,
        safe_percent: 70,
        ..Self::QUICK
    };
    const THOROUGH: Self = Self {
        runs: 128,
        taps: 16,
        fitted: 1 << 10,
        percent_to_filter: 98,
        percent_to_trust: 60,
        columns_tried: 16,
        trial_bytes: 256 << 10,
        tries_everything: true,
        ..Self::CAREFUL
    };
    const UTMOST: Self = Self {
        runs: 256,
        fitted: 2 << 10,
        table_bytes: 4 << 20,
        records_bytes: 4 << 20,
        records_cells: 256 << 10,
        shrinking_to_doubt: None,
        stand_in: Some(5),
        safe_percent: 72,
        ..Self::THOROUGH
    };
}

impl Level {
    /// `None` at the levels that write no parts.
    pub fn effort(self) -> Option<Effort> {
        Some(Effort { strategy: self.strategy?, tradeoff: self.tradeoff, search: self.search? })
    }

    /// `level` is 0 to 9.
    #[inline(always)]
    pub fn get(level: u8) -> Self {
        let (mebibytes, strategy) = match level {
            0 => return Self { chunk_size: 1 << 20, strategy: None, tradeoff: Tradeoff::FAST, search: None },
            1 => (2, Fast { hashed: 7, bits: 15 }),
            2 => (4, Fast { hashed: 6, bits: 16 }),
            3 => (4, Double { hashed: 6, bits: 17 }),
            4 => (8, Lazy { hashed: 6, long_hashed: None, bits: 18, patience: 0, byte_worth: 5 }),
            5 => (8, Lazy { hashed: 6, long_hashed: None, bits: 19, patience: 1, byte_worth: 5 }),
            6 => (8, Lazy { hashed: 6, long_hashed: None, bits: 20, patience: 2, byte_worth: 5 }),
            7 => (8, Lazy { hashed: 5, long_hashed: Some(10), bits: 21, patience: 2, byte_worth: 5 }),
            8 => (8, Optimal { depth: 16, enough: 96, passes: 1 }),
            _ => (16, Optimal { depth: 40, enough: 256, passes: 1 }),
        };
        let tradeoff = if level < 4 { Tradeoff::BALANCED } else { Tradeoff::TIGHT };
        let search = match level {
            ..3 => None,
            3 => Some(Search::QUICK),
            4 | 5 => Some(Search::CAREFUL),
            6 | 7 => Some(Search::THOROUGH),
            _ => Some(Search::UTMOST),
        };
        Self { chunk_size: mebibytes << 20, strategy: Some(strategy), tradeoff, search }
    }
}
