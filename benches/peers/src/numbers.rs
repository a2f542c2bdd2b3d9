//! Measurements beside pcodec, FLAC and PNG. The peers are told what a file holds; huff gets only its bytes.

use anyhow::{Context, Result};
use pcodec::Pcodec;

use crate::File;
use crate::codecs::{Huff, filter};
use crate::race::race;
use crate::report::Cell::{self, Empty, SizeRatio, Speed, SpeedRatio};
use crate::report::Report;

/// A file's numbers as pcodec takes them: one sequence, without the header, in this machine's byte order.
pub struct Numbers {
    pub codec: Pcodec,
    pub bytes: Vec<u8>,
}

impl Numbers {
    /// The type is a word of the name, such as `f64`, `s16` or `f32be`. A PPM or a DICOM file needs none.
    pub fn of(file: &File) -> Option<Self> {
        let named = file.name.split(['-', '.']).find_map(|word| {
            let (name, is_big) = word.strip_suffix("be").map_or((word, false), |name| (name, true));
            Some((Pcodec::of(&name.replace('s', "i"))?, is_big))
        });
        let (codec, is_big) = named.or_else(|| match file.bytes[..] {
            [b'P', b'6', ..] => Some((Pcodec::of("u8")?, false)),
            // The group of tags that a bare DICOM data set starts with.
            [8, 0, ..] => Some((Pcodec::of("u16")?, false)),
            _ => None,
        })?;
        let mut bytes = file.bytes.get(header_len(file)?..)?.to_vec();
        bytes.truncate(bytes.len() / codec.width * codec.width);
        if is_big != cfg!(target_endian = "big") {
            bytes.chunks_exact_mut(codec.width).for_each(<[u8]>::reverse);
        }
        Some(Self { codec, bytes })
    }
}

fn header_len(file: &File) -> Option<usize> {
    let bytes = &file.bytes;
    match file.name.rsplit('.').next()? {
        "npy" => Some(10 + usize::from(u16::from_le_bytes(*bytes.get(8..)?.first_chunk()?))),
        "wav" => Some(bytes.windows(4).position(|tag| tag == b"data")? + 8),
        "gtx" => Some(40),
        "ppm" => Some(bytes.len() - picture(bytes)?.2.len()),
        _ => Some(0),
    }
}

/// The width, height and pixels of an 8-bit PPM file that has no comments.
fn picture(bytes: &[u8]) -> Option<(u32, u32, &[u8])> {
    let fields = Vec::from_iter(bytes.splitn(5, u8::is_ascii_whitespace));
    let [b"P6", width, height, b"255", pixels] = fields[..] else { return None };
    let number = |field| str::from_utf8(field).ok()?.parse().ok();
    Some((number(width)?, number(height)?, pixels))
}

fn png_len(width: u32, height: u32, pixels: &[u8]) -> Result<usize> {
    let mut packed = Vec::new();
    let mut encoder = png::Encoder::new(&mut packed, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(packed.len())
}

fn flac_len(wave: &[u8]) -> Result<usize> {
    let mut packed = Vec::new();
    filter("flac -8 --totally-silent --no-padding --no-seektable -c -", wave, &mut packed)?;
    Ok(packed.len())
}

pub fn numbers(files: &[File], rounds: usize) -> Result<()> {
    let columns = "input | huff -3 | huff -6 | pcodec | FLAC | PNG | -3 ÷ pcodec | -6 ÷ pcodec";
    let mut sizes = Report::new("Measurements: size", columns);
    let mut speeds = Report::both_ways("Measurements", "input | huff -3 | pcodec | ÷ pcodec");
    for file in files {
        let Numbers { mut codec, bytes } = Numbers::of(file)
            .with_context(|| format!("{}: the name tells no type, as in a-f32.bin", file.name))?;
        let input = &[&*file.bytes];
        let [ours, theirs] = race([(&mut Huff::new(3, 1), input), (&mut codec, &[&bytes])], rounds)?;
        let [harder] = race([(&mut Huff::new(6, 1), input)], 1)?;
        let flac = file.name.ends_with(".wav").then(|| flac_len(&file.bytes)).transpose()?;
        let png =
            picture(&file.bytes).map(|(width, height, pixels)| png_len(width, height, pixels)).transpose()?;
        // pcodec is charged for the header as it is, since huff gives that back too.
        let pcodec = theirs.packed + file.bytes.len() - bytes.len();
        let lens = [Some(ours.packed), Some(harder.packed), Some(pcodec), flac, png];
        let percents = lens.map(|len| len.map_or(Empty, |len| Cell::left(len, file.bytes.len())));
        let ratios = [&ours, &harder].map(|lap| SizeRatio(lap.packed as f64 / pcodec as f64));
        sizes.row(&file.name, percents.into_iter().chain(ratios));
        for (way, report) in speeds.iter_mut().enumerate() {
            let ratio = SpeedRatio(ours.against(&theirs)[way]);
            report.row(&file.name, [Speed(ours.speeds()[way]), Speed(theirs.speeds()[way]), ratio]);
        }
    }
    [sizes].into_iter().chain(speeds).for_each(|report| report.with_means().print());
    Ok(())
}
