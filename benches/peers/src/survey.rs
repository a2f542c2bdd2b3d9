//! Measures the points of the chart: some levels of each contender, on all the files of a folder.

use anyhow::Result;

use crate::File;
use crate::chart::{Contender, Point};
use crate::codecs::{Huff, Xz};
use crate::memory::{LEVELS, against_zstd};
use crate::numbers::Numbers;
use crate::race::{Lap, race};
use crate::report::Cell::{Percent, Speed};
use crate::report::Report;

/// Enough to show the curve, and few enough to label.
const CHARTED_LEVELS: [u8; 4] = [1, 3, 6, 9];

pub fn survey(title: &str, files: &[File], rounds: usize) -> Result<Vec<Point>> {
    let inputs = Vec::from_iter(files.iter().map(|file| &*file.bytes));
    let [level_0] = race([(&mut Huff::new(0, 1), &inputs)], rounds)?;
    let mut points = vec![Point::new(Contender::Huff, 0, &level_0)];
    for (level, peer, slowness) in LEVELS.into_iter().filter(|row| CHARTED_LEVELS.contains(&row.0)) {
        let [ours, theirs] = against_zstd(files, level, peer, rounds.div_ceil(slowness))?;
        points
            .extend([Point::new(Contender::Huff, level, &ours), Point::new(Contender::Zstd, peer, &theirs)]);
    }
    let [xz] = race([(&mut Xz, &inputs)], 1)?;
    points.push(Point::new(Contender::Xz, "", &xz));
    if let Some(all) = files.iter().map(Numbers::of).collect::<Option<Vec<_>>>() {
        let mut sum = Lap::default();
        for Numbers { mut codec, bytes } in all {
            sum.add(&race([(&mut codec, &[&bytes])], rounds.div_ceil(3))?[0]);
        }
        points.push(Point::new(Contender::Pcodec, "", &sum));
    }

    let columns = "contender | level | size | compress, MB/s | decompress, MB/s";
    let mut report = Report::new(&format!("Chart: {title}"), columns);
    for point in &points {
        let label = format!("{} | {}", point.contender.name(), point.level);
        report.row(&label, [Percent(point.percent), Speed(point.speeds[0]), Speed(point.speeds[1])]);
    }
    report.print();
    Ok(points)
}
