//! The library on files of any kind, in memory.

use anyhow::Result;

use crate::File;
use crate::codecs::{Codec, Huff, Huff0, KeptHuff, Memcpy, PivCo, Twins, Zstd};
use crate::race::{Lap, race};
use crate::report::Cell::{Percent, SizeRatio, Speed, SpeedRatio};
use crate::report::Report;

/// A row's name, the way to call huff, and the inputs that it takes one call each.
type Set<'a> = (String, Box<dyn Codec>, Vec<&'a [u8]>);

/// Sizes, then speeds, beside both Huffman coders.
fn against_coders<'a>(
    title: &str,
    sets: impl IntoIterator<Item = Set<'a>>,
    rounds: usize,
) -> Result<[Report; 3]> {
    let mut sizes = Report::new(&format!("{title}: size"), "input | huff | huff0 | PivCo | ÷ huff0");
    let mut speeds =
        Report::both_ways(title, "input | huff | huff0 | PivCo | memcpy | ÷ huff0 | ÷ faster peer");
    for (name, mut huff, inputs) in sets {
        let (mut huff0, mut pivco) = (Huff0::new(), PivCo::new());
        let laps = race(
            [(&mut *huff, &inputs), (&mut huff0, &inputs), (&mut pivco, &inputs), (&mut Memcpy, &inputs)],
            rounds,
        )?;
        let [huff, huff0, pivco, _] = laps.each_ref().map(Lap::percent);
        sizes.row(&name, [Percent(huff), Percent(huff0), Percent(pivco), SizeRatio(huff / huff0)]);
        for (way, report) in speeds.iter_mut().enumerate() {
            let [huff0, pivco] = [&laps[1], &laps[2]].map(|peer| laps[0].against(peer)[way]);
            let ratios = [huff0, huff0.min(pivco)].map(SpeedRatio);
            report.row(&name, laps.iter().map(|lap| Speed(lap.speeds()[way])).chain(ratios));
        }
    }
    let [compress, decompress] = speeds;
    Ok([sizes, compress, decompress])
}

pub fn coders(files: &[File], rounds: usize) -> Result<()> {
    let sets =
        files.iter().map(|file| (file.name.clone(), Box::new(Huff::new(0, 1)) as _, vec![&*file.bytes]));
    against_coders("Level 0", sets, rounds)?.into_iter().for_each(|report| report.with_means().print());
    Ok(())
}

pub fn small(files: &[File], rounds: usize) -> Result<()> {
    const PIECES_OF_A_FILE: usize = 32;
    let pieces = |size: usize| {
        let spread = |file: &File| file.bytes.len().div_ceil(size * PIECES_OF_A_FILE);
        files.iter().flat_map(|file| file.bytes.chunks(size).step_by(spread(file))).collect()
    };
    let sets: [Set<'_>; 3] = [
        ("1 KiB".into(), Box::new(Huff::new(0, 1)), pieces(1 << 10)),
        ("1 KiB, `Compressor` and `Decompressor`".into(), Box::new(KeptHuff::new()), pieces(1 << 10)),
        ("64 KiB".into(), Box::new(Huff::new(0, 1)), pieces(64 << 10)),
    ];
    against_coders("Small inputs", sets, rounds)?.into_iter().for_each(Report::print);
    Ok(())
}

pub fn threads(files: &[File], rounds: usize) -> Result<()> {
    for (title, times) in [("Threads", 1), ("Threads, the file ten times over", 10)] {
        let mut reports = Report::both_ways(title, "input | one | two | two ÷ one | two separate runs ÷ one");
        for file in files {
            let bytes = file.bytes.repeat(times);
            let input = &[&bytes[..]];
            let (mut one, mut two, mut twins) = (Huff::new(0, 1), Huff::new(0, 2), Twins::default());
            let [one, two, twins] =
                race([(&mut one, input), (&mut two, input), (&mut twins, input)], rounds)?;
            for (way, report) in reports.iter_mut().enumerate() {
                let speeds = [&one, &two].map(|lap| Speed(lap.speeds()[way]));
                let gains = [two.against(&one)[way], 2.0 * twins.against(&one)[way]].map(SpeedRatio);
                report.row(&file.name, [speeds, gains].concat());
            }
        }
        reports.into_iter().for_each(|report| report.with_means().print());
    }
    Ok(())
}

/// Prints the second of two ways of running huff against the first, for each file.
fn two_ways(title: &str, files: &[File], run: impl Fn(&[u8]) -> Result<[Lap; 2]>) -> Result<()> {
    let mut report = Report::new(title, "input | size | speed to compress | speed to decompress");
    for file in files {
        let [first, second] = run(&file.bytes)?;
        let [compress, decompress] = second.against(&first).map(SpeedRatio);
        report.row(&file.name, [SizeRatio(second.percent() / first.percent()), compress, decompress]);
    }
    report.with_means().print();
    Ok(())
}

pub fn large(files: &[File], rounds: usize) -> Result<()> {
    two_ways("Level 0, the file ten times over ÷ the file", files, |bytes| {
        race([(&mut Huff::new(0, 1), &[bytes]), (&mut Huff::new(0, 1), &[&bytes.repeat(10)])], rounds)
    })
}

pub fn detection(files: &[File], rounds: usize) -> Result<()> {
    for level in [0, 3] {
        let off =
            || Huff::with(huff::Options::new().level(level).threads(1).width(huff::Width::One).tables(false));
        two_ways(&format!("Level {level}, looking for numbers and tables ÷ not looking"), files, |bytes| {
            race([(&mut off(), &[bytes]), (&mut Huff::new(level, 1), &[bytes])], rounds)
        })?;
    }
    Ok(())
}

/// Each of huff's levels, the level of zstd that it is set against, and by how much to cut the rounds.
pub const LEVELS: [(u8, i32, usize); 9] =
    [(1, 1, 3), (2, 2, 3), (3, 3, 3), (4, 5, 5), (5, 7, 7), (6, 9, 7), (7, 12, 21), (8, 16, 21), (9, 19, 21)];

/// Sums the races of huff and zstd on each file, so that even a single round alternates.
pub fn against_zstd(files: &[File], level: u8, peer: i32, rounds: usize) -> Result<[Lap; 2]> {
    let mut sums = [Lap::default(), Lap::default()];
    for file in files {
        let input = &[&*file.bytes];
        let laps = race([(&mut Huff::new(level, 1), input), (&mut Zstd::new(peer), input)], rounds)?;
        sums.iter_mut().zip(&laps).for_each(|(sum, lap)| sum.add(lap));
    }
    Ok(sums)
}

pub fn levels(files: &[File], only: &[u8], rounds: usize) -> Result<()> {
    let columns = "level | zstd's level | huff | zstd | ÷ zstd";
    let (mut sizes, mut speeds) =
        (Report::new("Levels: size", columns), Report::both_ways("Levels", columns));
    for (level, peer, slowness) in LEVELS.into_iter().filter(|row| only.is_empty() || only.contains(&row.0)) {
        let [ours, theirs] = against_zstd(files, level, peer, rounds.div_ceil(slowness))?;
        let (label, size) = (format!("-{level} | -{peer}"), ours.percent() / theirs.percent());
        sizes.row(&label, [Percent(ours.percent()), Percent(theirs.percent()), SizeRatio(size)]);
        for (way, report) in speeds.iter_mut().enumerate() {
            let ratio = SpeedRatio(ours.against(&theirs)[way]);
            report.row(&label, [Speed(ours.speeds()[way]), Speed(theirs.speeds()[way]), ratio]);
        }
    }
    [sizes].into_iter().chain(speeds).for_each(Report::print);
    Ok(())
}
