//! Draws size against speed as an SVG: a column for each kind of file, and a row for each direction.

use crate::race::Lap;
use crate::report::DIRECTIONS;

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    Huff,
    Zstd,
    Xz,
    Pcodec,
}

impl Contender {
    /// In the order of drawing, so that huff lies on top.
    const ALL: [Self; 4] = [Self::Xz, Self::Pcodec, Self::Zstd, Self::Huff];

    pub fn name(self) -> &'static str {
        match self {
            Self::Huff => "huff",
            Self::Zstd => "zstd",
            Self::Xz => "xz -6",
            Self::Pcodec => "pcodec",
        }
    }

    fn colour(self) -> &'static str {
        match self {
            Self::Huff => "#0b5cad",
            Self::Zstd => "#b4560a",
            Self::Xz => "#666",
            Self::Pcodec => "#1a7f4b",
        }
    }
}

pub struct Point {
    pub contender: Contender,
    /// Empty for a contender that has only this point.
    pub level: String,
    pub percent: f64,
    pub speeds: [f64; 2],
}

impl Point {
    pub fn new(contender: Contender, level: impl ToString, lap: &Lap) -> Self {
        Self { contender, level: level.to_string(), percent: lap.percent(), speeds: lap.speeds() }
    }
}

const PANEL: (f64, f64) = (250.0, 200.0);
/// The room to the left of a panel, and above it.
const MARGIN: (f64, f64) = (48.0, 56.0);

/// A logarithmic axis with a little room around its values.
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone) -> Self {
        let (low, high) = (values.clone().fold(f64::MAX, f64::min).ln(), values.fold(0.0, f64::max).ln());
        let room = 0.1 * (high - low).max(0.1);
        Self { low: low - room, high: high + room }
    }

    fn share(&self, value: f64) -> f64 {
        (value.ln() - self.low) / (self.high - self.low)
    }

    /// Round numbers, more of them in each decade the fewer decades there are.
    fn ticks(&self) -> Vec<f64> {
        let steps: &[f64] = match self.high - self.low {
            ..2.0 => &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0],
            ..3.5 => &[1.0, 2.0, 5.0],
            ..6.0 => &[1.0, 3.0],
            _ => &[1.0],
        };
        let ticks = (-2..6).flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)));
        ticks.filter(|&tick| (0.0..=1.0).contains(&self.share(tick))).collect()
    }
}

fn text(x: f64, y: f64, anchor: &str, colour: &str, words: impl std::fmt::Display) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}" fill="{colour}">{words}</text>"#)
}

/// The middle of a label for the dot at `(x, y)`: the first place around it that is clear of all that is `taken`.
fn place_label((x, y): (f64, f64), half_width: f64, taken: &mut Vec<(f64, f64, f64)>) -> Option<(f64, f64)> {
    let aside = half_width + 6.0;
    let places = [(x, y + 12.0), (x + aside, y), (x, y - 11.0), (x - aside, y)];
    let place = places.into_iter().find(|place| {
        taken.iter().all(|&(x, y, half)| (place.0 - x).abs() > half_width + half || (place.1 - y).abs() > 9.0)
    })?;
    taken.push((place.0, place.1, half_width));
    Some(place)
}

fn panel(svg: &mut Vec<String>, (left, top): (f64, f64), points: &[Point], way: usize) {
    let sizes = Axis::around(points.iter().map(|point| point.percent));
    let speeds = Axis::around(points.iter().map(|point| point.speeds[way]));
    let (right, bottom) = (left + PANEL.0, top + PANEL.1);
    let x = |speed: f64| left + PANEL.0 * speeds.share(speed);
    let y = |percent: f64| bottom - PANEL.1 * sizes.share(percent);
    for tick in speeds.ticks() {
        svg.push(format!(r##"<path d="M{:.0} {top}V{bottom}" stroke="#e4e4e4"/>"##, x(tick)));
        svg.push(text(x(tick), bottom + 15.0, "middle", "#555", tick));
    }
    for tick in sizes.ticks() {
        svg.push(format!(r##"<path d="M{left} {:.0}H{right}" stroke="#e4e4e4"/>"##, y(tick)));
        svg.push(text(left - 5.0, y(tick) + 4.0, "end", "#555", format!("{tick}%")));
    }
    let dot = |point: &Point| (x(point.speeds[way]), y(point.percent));
    let mut taken = Vec::from_iter(points.iter().map(dot).map(|(x, y)| (x, y, 3.0)));
    for contender in Contender::ALL {
        let (series, colour) =
            (points.iter().filter(|point| point.contender == contender), contender.colour());
        let line = Vec::from_iter(series.clone().map(dot).map(|(x, y)| format!("{x:.1},{y:.1}")));
        if line.len() > 1 {
            svg.push(format!(r#"<polyline points="{}" fill="none" stroke="{colour}"/>"#, line.join(" ")));
        }
        for point in series {
            let (x, y) = dot(point);
            svg.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#));
            let label = if point.level.is_empty() { contender.name() } else { &point.level };
            if let Some((x, y)) = place_label((x, y), 3.6 * label.len() as f64, &mut taken) {
                svg.push(text(x, y + 4.0, "middle", colour, label));
            }
        }
    }
}

pub fn draw(columns: &[(String, Vec<Point>)]) -> String {
    let step = (PANEL.0 + MARGIN.0, PANEL.1 + MARGIN.1);
    let (width, height) = (columns.len() as f64 * step.0 + 16.0, 2.0 * step.1 + 28.0);
    let mut svg = vec![format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="#fff"/>"##
    )];
    for (at, contender) in [Contender::Huff, Contender::Zstd].into_iter().enumerate() {
        let key = format!("● {}, by level", contender.name());
        svg.push(text(MARGIN.0 + 120.0 * at as f64, 18.0, "start", contender.colour(), key));
    }
    let axes = "Size left against MB/s on one thread: lower and further right is better";
    svg.push(text(width - 16.0, 18.0, "end", "#555", axes));
    for (column, (title, points)) in columns.iter().enumerate() {
        for (way, direction) in DIRECTIONS.into_iter().enumerate() {
            let (left, top) = (MARGIN.0 + column as f64 * step.0, MARGIN.1 + way as f64 * step.1);
            let heading = format!(r#"<tspan font-weight="bold">{title}</tspan>, {direction}"#);
            svg.push(text(left, top - 9.0, "start", "#222", heading));
            panel(&mut svg, (left, top), points, way);
        }
    }
    svg.join("\n") + "\n</svg>\n"
}
