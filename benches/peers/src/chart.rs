//! Draws size against speed as an SVG: one panel for compressing, one for decompressing.

use crate::race::Lap;

pub struct Point {
    is_huff: bool,
    level: i32,
    percent: f64,
    speeds: [f64; 2],
}

impl Point {
    pub fn new(is_huff: bool, level: i32, lap: &Lap) -> Self {
        Self { is_huff, level, percent: lap.percent(), speeds: lap.speeds() }
    }
}

const PANEL: (f64, f64) = (380.0, 320.0);
const MARGIN: f64 = 56.0;

/// A logarithmic axis with a little room around its values.
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone) -> Self {
        let (low, high) = (values.clone().fold(f64::MAX, f64::min).ln(), values.fold(0.0, f64::max).ln());
        let room = 0.08 * (high - low).max(0.1);
        Self { low: low - room, high: high + room }
    }

    fn share(&self, value: f64) -> f64 {
        (value.ln() - self.low) / (self.high - self.low)
    }

    /// Round numbers, more of them in each decade the fewer decades there are.
    fn ticks(&self) -> Vec<f64> {
        let steps: &[f64] = match self.high - self.low {
            ..2.0 => &[1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.0],
            ..5.0 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let ticks = (-2..6).flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)));
        ticks.filter(|&tick| (0.0..=1.0).contains(&self.share(tick))).collect()
    }
}

fn text(x: f64, y: f64, anchor: &str, colour: &str, words: impl std::fmt::Display) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}" fill="{colour}">{words}</text>"#)
}

pub fn draw(points: &[Point]) -> String {
    let (width, height) = (2.0 * (PANEL.0 + MARGIN) + 20.0, PANEL.1 + 84.0);
    let mut svg = vec![format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="#fff"/>"##
    )];
    let sizes = Axis::around(points.iter().map(|point| point.percent));
    for (direction, title) in ["compress", "decompress"].into_iter().enumerate() {
        let speeds = Axis::around(points.iter().map(|point| point.speeds[direction]));
        let (left, top) = (MARGIN + direction as f64 * (PANEL.0 + MARGIN), 34.0);
        let (right, bottom) = (left + PANEL.0, top + PANEL.1);
        let x = |speed: f64| left + PANEL.0 * speeds.share(speed);
        let y = |percent: f64| bottom - PANEL.1 * sizes.share(percent);
        svg.push(text(left, 20.0, "start", "#222", format!("{title}: lower and further right is better")));
        svg.push(text(left + PANEL.0 / 2.0, bottom + 38.0, "middle", "#555", "MB/s, one thread"));
        for tick in speeds.ticks() {
            svg.push(format!(r##"<path d="M{:.0} {top}V{bottom}" stroke="#e4e4e4"/>"##, x(tick)));
            svg.push(text(x(tick), bottom + 17.0, "middle", "#555", tick));
        }
        for tick in sizes.ticks() {
            svg.push(format!(r##"<path d="M{left} {:.0}H{right}" stroke="#e4e4e4"/>"##, y(tick)));
            svg.push(text(left - 6.0, y(tick) + 4.0, "end", "#555", format!("{tick}%")));
        }
        for (is_huff, name, colour, side) in
            [(false, "zstd", "#b4560a", -1.0), (true, "huff", "#0b5cad", 1.0)]
        {
            let series = points.iter().filter(|point| point.is_huff == is_huff);
            let places = Vec::from_iter(
                series.map(|point| (x(point.speeds[direction]), y(point.percent), point.level)),
            );
            let line = Vec::from_iter(places.iter().map(|(x, y, _)| format!("{x:.1},{y:.1}"))).join(" ");
            svg.push(format!(r#"<polyline points="{line}" fill="none" stroke="{colour}"/>"#));
            let mut labelled = (f64::MAX, f64::MAX);
            for (x, y, level) in places {
                svg.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#));
                // A label that would touch the one before is left out.
                if (x - labelled.0).abs() > 16.0 || (y - labelled.1).abs() > 11.0 {
                    svg.push(text(x + 11.0 * side, y + 4.0 + 7.0 * side, "middle", colour, level));
                    labelled = (x, y);
                }
            }
            svg.push(text(
                left + 10.0,
                top + 26.0 - 8.0 * side,
                "start",
                colour,
                format!("● {name}, by level"),
            ));
        }
    }
    svg.join("\n") + "\n</svg>\n"
}
