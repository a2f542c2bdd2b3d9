//! Whole commands on the files joined into one, beside the tools that a user would pick instead.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

use anyhow::{Context, Result, ensure};

use crate::File;
use crate::race::Times;
use crate::tables::heading;

/// What to prepare, huff's command, and the peer's.
const CONTESTS: [[&str; 3]; 11] = [
    ["true", "huff compress -c in", "pigz -H -c in"],
    ["huff compress -f in; pigz -fkH in", "huff decompress -c in.huff", "pigz -dc in.gz"],
    ["true", "huff compress in out; rm out", "dd if=in of=out bs=1M status=none; rm out"],
    ["true", "huff decompress in.huff out; rm out", "dd if=in of=out bs=1M status=none; rm out"],
    ["true", "huff compress -T1 -1 -c in", "zstd --single-thread --no-asyncio -1 -c in"],
    ["true", "huff compress -T1 -3 -c in", "zstd --single-thread --no-asyncio -3 -c in"],
    ["true", "huff compress -T1 -6 -c in", "zstd --single-thread --no-asyncio -9 -c in"],
    [
        "huff compress -f -3 in; zstd -qf -3 in",
        "huff decompress -T1 -c in.huff",
        "zstd --no-asyncio -dc in.zst",
    ],
    ["true", "huff compress --format gzip -0 -c in", "pigz -H -c in"],
    ["true", "huff compress --format gzip -6 -c in", "pigz -6 -c in"],
    [
        "for i in $(seq $((1000000000 / $(wc -c <in) + 1))); do cat in; done | huff compress - 1GB.huff",
        "huff decompress -c --range 512000K..512004K 1GB.huff",
        "huff decompress -c 1GB.huff",
    ],
];

/// `huff` is the binary to measure.
pub fn commands(files: &[File], huff: &Path, rounds: usize) -> Result<()> {
    let huff = huff.canonicalize().with_context(|| huff.display().to_string())?;
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("in"), Vec::from_iter(files.iter().map(|file| &file.bytes[..])).concat())?;
    let run = |script: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-ec", &format!("huff() {{ \"$0\" \"$@\"; }}; {script}")]).arg(&huff);
        let status = shell.current_dir(folder.path()).stdout(Stdio::null()).status()?;
        ensure!(status.success(), "`{script}` failed");
        Ok(())
    };
    heading("Whole commands, all files joined", &["huff", "peer", "ms", "times as fast"]);
    for [prepare, ours, theirs] in CONTESTS {
        run(prepare)?;
        let [mut our_times, mut their_times] = [Times::default(), Times::default()];
        for _ in 0..rounds {
            their_times.record(|| run(theirs))?;
            our_times.record(|| run(ours))?;
        }
        print_row([ours, theirs], &our_times, &their_times);
    }
    range_in_process(&folder.path().join("1GB.huff"), rounds)?;
    run("huff decompress -c in.huff | cmp - in; huff compress --format gzip -6 -c in | pigz -d | cmp - in")
}

/// The last contest again, without the start of a shell and of huff, which is most of a range's time.
fn range_in_process(path: &Path, rounds: usize) -> Result<()> {
    const MIDDLE: u64 = 500 << 20;
    let (options, [mut part, mut whole]) = (huff::Options::new(), [Times::default(), Times::default()]);
    for _ in 0..rounds {
        let (first, second) = (fs::File::open(path)?, fs::File::open(path)?);
        whole.record(|| huff::decompress_stream(first, io::sink(), &options))?;
        let len =
            part.record(|| huff::decompress_range(second, io::sink(), MIDDLE..MIDDLE + 4096, &options))?;
        ensure!(len == 4096, "the range has {len} bytes");
    }
    print_row(["huff::decompress_range", "huff::decompress_stream"], &part, &whole);
    Ok(())
}

fn print_row([ours, theirs]: [&str; 2], our_times: &Times, their_times: &Times) {
    let [our_time, their_time] = [our_times, their_times].map(|times| 1000.0 * times.seconds());
    let ratio = our_times.against(their_times);
    println!("| `{ours}` | `{theirs}` | {our_time:.1}, {their_time:.1} | {ratio:.2} |");
}
