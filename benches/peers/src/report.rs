//! Markdown tables with one figure in each cell.

use crate::race::geometric_mean;

pub const DIRECTIONS: [&str; 2] = ["compress", "decompress"];

#[derive(Clone, Copy)]
pub enum Cell {
    /// The share of the input that is left.
    Percent(f64),
    /// MB/s of original data.
    Speed(f64),
    Milliseconds(f64),
    SpeedRatio(f64),
    SizeRatio(f64),
    Empty,
}

impl Cell {
    pub fn left(packed: usize, original: usize) -> Self {
        Self::Percent(100.0 * packed as f64 / original as f64)
    }

    fn text(self) -> String {
        match self {
            Self::Percent(value) => format!("{value:.2}%"),
            Self::Speed(value) => format!("{value:.*}", usize::from(value < 20.0)),
            Self::Milliseconds(value) => format!("{value:.1}"),
            Self::SpeedRatio(value) => format!("{value:.2}×"),
            Self::SizeRatio(value) => format!("{value:.3}×"),
            Self::Empty => String::new(),
        }
    }

    /// The geometric mean of a column of ratios. Other columns have none.
    fn mean(column: &[Self]) -> Self {
        let ratio = |cell: &Self| match *cell {
            Self::SpeedRatio(value) | Self::SizeRatio(value) => Some(value),
            _ => None,
        };
        match (column.first(), column.iter().map(ratio).collect::<Option<Vec<_>>>()) {
            (Some(Self::SpeedRatio(_)), Some(ratios)) => Self::SpeedRatio(geometric_mean(&ratios)),
            (Some(Self::SizeRatio(_)), Some(ratios)) => Self::SizeRatio(geometric_mean(&ratios)),
            _ => Self::Empty,
        }
    }
}

pub struct Report {
    title: String,
    columns: Vec<String>,
    rows: Vec<(String, Vec<Cell>)>,
}

impl Report {
    /// `columns` are separated by ` | `.
    pub fn new(title: &str, columns: &str) -> Self {
        Self {
            title: title.into(),
            columns: columns.split(" | ").map(Into::into).collect(),
            rows: Vec::new(),
        }
    }

    /// One report for compressing, and one for decompressing.
    pub fn both_ways(title: &str, columns: &str) -> [Self; 2] {
        DIRECTIONS.map(|direction| Self::new(&format!("{title}: {direction}, MB/s"), columns))
    }

    /// `label` fills the columns before the figures.
    pub fn row(&mut self, label: &str, cells: impl IntoIterator<Item = Cell>) {
        self.rows.push((label.into(), cells.into_iter().collect()));
    }

    pub fn with_means(mut self) -> Self {
        let width = self.rows.first().map_or(0, |(_, cells)| cells.len());
        let column = |at: usize| Vec::from_iter(self.rows.iter().map(|(_, cells)| cells[at]));
        let means = Vec::from_iter((0..width).map(|at| Cell::mean(&column(at))));
        self.row("geometric mean", means);
        self
    }

    pub fn print(self) {
        let rule = "---|".repeat(self.columns.len());
        println!("\n{}\n\n| {} |\n|{rule}", self.title, self.columns.join(" | "));
        for (label, cells) in self.rows {
            println!("| {label} | {} |", Vec::from_iter(cells.into_iter().map(Cell::text)).join(" | "));
        }
    }
}
