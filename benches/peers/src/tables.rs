//! What is measured against what. Speeds are in MB/s of original data, encoding / decoding.

use anyhow::Result;

use crate::File;
use crate::chart::Point;
use crate::codecs::{Huff, Huff0, Memcpy, PivCo, Twins, Zstd};
use crate::race::{Lap, geometric_mean, race};

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n{title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn speeds(lap: &Lap) -> String {
    let [encode, decode] = lap.speeds().map(|speed| format!("{speed:.*}", usize::from(speed < 20.0)));
    format!("{encode} / {decode}")
}

fn ratios([encode, decode]: [f64; 2]) -> String {
    format!("{encode:.2} / {decode:.2}")
}

fn mean(rows: &[[f64; 2]]) -> String {
    ratios([0, 1].map(|direction| geometric_mean(&Vec::from_iter(rows.iter().map(|row| row[direction])))))
}

/// Prints huff beside both Huffman coders, for each set of inputs.
fn against_coders<'a>(
    title: &str,
    sets: impl Iterator<Item = (String, Vec<&'a [u8]>)>,
    rounds: usize,
) -> Result<()> {
    heading(
        title,
        &[
            "input",
            "% left: huff, huff0, PivCo",
            "huff",
            "huff0",
            "PivCo",
            "memcpy",
            "÷ huff0",
            "÷ faster peer",
        ],
    );
    let (mut to_huff0, mut to_faster) = (Vec::new(), Vec::new());
    for (name, inputs) in sets {
        let (mut huff, mut huff0, mut pivco) = (Huff::new(0, 1), Huff0::new(), PivCo::new());
        let laps = race(
            [(&mut huff, &inputs), (&mut huff0, &inputs), (&mut pivco, &inputs), (&mut Memcpy, &inputs)],
            rounds,
        )?;
        let [a, b] = [&laps[1], &laps[2]].map(|peer| laps[0].against(peer));
        let worst = [a[0].min(b[0]), a[1].min(b[1])];
        let sizes = Vec::from_iter(laps[..3].iter().map(|lap| format!("{:.2}", lap.percent()))).join(", ");
        println!(
            "| {name} | {sizes} | {} | {} | {} |",
            laps.each_ref().map(speeds).join(" | "),
            ratios(a),
            ratios(worst)
        );
        to_huff0.push(a);
        to_faster.push(worst);
    }
    println!("| geometric mean | | | | | | {} | {} |", mean(&to_huff0), mean(&to_faster));
    Ok(())
}

pub fn coders(files: &[File], rounds: usize) -> Result<()> {
    against_coders(
        "Level 0, one thread",
        files.iter().map(|file| (file.name.clone(), vec![&file.bytes[..]])),
        rounds,
    )
}

pub fn small(files: &[File], rounds: usize) -> Result<()> {
    const PIECES_OF_A_FILE: usize = 32;
    let pieces = |size: usize| {
        let spread = |file: &File| file.bytes.len().div_ceil(size * PIECES_OF_A_FILE);
        let pieces = files.iter().flat_map(|file| file.bytes.chunks(size).step_by(spread(file)));
        (format!("{} KiB", size >> 10), pieces.collect())
    };
    against_coders("Small inputs, one call each", [1 << 10, 64 << 10].into_iter().map(pieces), rounds)
}

/// Prints two ways of running huff, for each file.
fn two_ways(
    title: &str,
    names: [&str; 2],
    files: &[File],
    run: impl Fn(&[u8]) -> Result<[Lap; 2]>,
) -> Result<()> {
    heading(title, &["input", "% left", names[0], names[1], &format!("{} ÷ {}", names[1], names[0])]);
    let mut all = Vec::new();
    for file in files {
        let [first, second] = run(&file.bytes)?;
        let (sizes, ratio) =
            (format!("{:.2}, {:.2}", first.percent(), second.percent()), second.against(&first));
        println!(
            "| {} | {sizes} | {} | {} | {} |",
            file.name,
            speeds(&first),
            speeds(&second),
            ratios(ratio)
        );
        all.push(ratio);
    }
    println!("| geometric mean | | | | {} |", mean(&all));
    Ok(())
}

pub fn threads(files: &[File], rounds: usize) -> Result<()> {
    for (title, times) in [("Level 0, threads", 1), ("Level 0, threads, the file ten times over", 10)] {
        heading(title, &["input", "one", "two", "two ÷ one", "two separate runs ÷ one"]);
        let (mut shared, mut separate) = (Vec::new(), Vec::new());
        for file in files {
            let bytes = file.bytes.repeat(times);
            let input = &[&bytes[..]];
            let [one, two, twins] = race(
                [
                    (&mut Huff::new(0, 1), input),
                    (&mut Huff::new(0, 2), input),
                    (&mut Twins::default(), input),
                ],
                rounds,
            )?;
            let (gain, limit) = (two.against(&one), twins.against(&one).map(|ratio| 2.0 * ratio));
            let cells = [speeds(&one), speeds(&two), ratios(gain), ratios(limit)];
            println!("| {} | {} |", file.name, cells.join(" | "));
            shared.push(gain);
            separate.push(limit);
        }
        println!("| geometric mean | | | {} | {} |", mean(&shared), mean(&separate));
    }
    Ok(())
}

pub fn large(files: &[File], rounds: usize) -> Result<()> {
    two_ways("Level 0, one thread, the file ten times over", ["once", "ten times"], files, |bytes| {
        race(
            [(&mut Huff::new(0, 1), &[bytes]), (&mut Huff::new(0, 1), &[&bytes.repeat(10)])],
            rounds.div_ceil(3),
        )
    })
}

pub fn detection(files: &[File], rounds: usize) -> Result<()> {
    two_ways("Level 0, one thread, detecting numbers", ["off", "on"], files, |bytes| {
        let mut off = Huff::with(huff::Options::new().threads(1).width(huff::Width::One));
        race([(&mut off, &[bytes]), (&mut Huff::new(0, 1), &[bytes])], rounds)
    })
}

/// Each of huff's levels, the level of zstd that it is set against, and by how much to cut the rounds.
const LEVELS: [(u8, i32, usize); 9] =
    [(1, 1, 3), (2, 2, 3), (3, 3, 3), (4, 5, 5), (5, 7, 7), (6, 9, 7), (7, 12, 7), (8, 16, 21), (9, 19, 21)];

pub fn levels(files: &[File], only: &[u8], rounds: usize) -> Result<Vec<Point>> {
    heading(
        "Levels, one thread, all files",
        &["huff", "zstd", "% left", "size ÷ zstd", "huff", "zstd", "speed ÷ zstd"],
    );
    let inputs = Vec::from_iter(files.iter().map(|file| &file.bytes[..]));
    let [level_0] = race([(&mut Huff::new(0, 1), &inputs)], rounds)?;
    let mut points = vec![Point::new(true, 0, &level_0)];
    for (level, peer, slowness) in LEVELS.into_iter().filter(|row| only.is_empty() || only.contains(&row.0)) {
        let [mut ours, mut theirs] = [Lap::default(), Lap::default()];
        // File by file, so that even a single round alternates.
        for input in inputs.chunks(1) {
            let entries = [(&mut Huff::new(level, 1) as _, input), (&mut Zstd::new(peer) as _, input)];
            let laps = race(entries, rounds.div_ceil(slowness))?;
            ours.add(&laps[0]);
            theirs.add(&laps[1]);
        }
        println!(
            "| -{level} | -{peer} | {:.2}, {:.2} | {:.3} | {} | {} | {} |",
            ours.percent(),
            theirs.percent(),
            ours.percent() / theirs.percent(),
            speeds(&ours),
            speeds(&theirs),
            ratios(ours.against(&theirs)),
        );
        points.extend([Point::new(true, level.into(), &ours), Point::new(false, peer, &theirs)]);
    }
    Ok(points)
}
