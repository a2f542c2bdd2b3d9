//! Lines of separated cells.

use fastrand::Rng;

use super::series::Series;
use crate::data;
use crate::script::Script;

/// Cells that come close to being numbers or dates, or that upset the splitting of a line.
const ODD_CELLS: [&str; 24] = [
    "",
    "NA",
    "-",
    "-0",
    "-0.00",
    "+1",
    "007",
    "1.",
    ".5",
    "1e-7",
    "1.2.3",
    " 12 ",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
    "0.0000000000000000000000001",
    "000000000000000000000000001",
    "2024-13-32",
    "9999999999-1-1",
    "\"a,b;c\td\"",
    "\"two\nlines\"",
    "\"say \"\"so\"\"\"",
    "\"",
    "\r",
];

/// Makes about `len` bytes. Now and then a cell or a line is odd, or holds text from the script.
pub fn make(script: &mut Script, len: usize) -> Vec<u8> {
    let (shape, dialect, seed) = (script.byte(), script.number(1), script.byte());
    let separator = [",", ",", "\t", ";", "|", " ", ", ", ":"][dialect % 8].as_bytes();
    let line_end = ["\n", "\n", "\r\n", ",\n"][dialect / 8 % 4].as_bytes();
    let (mut rng, oddness) = (Rng::with_seed(seed.into()), [0, 1, 8, 60][usize::from(seed % 4)]);
    let columns =
        Vec::from_iter((0..1 + shape % 8).map(|_| (script.byte(), script.byte(), Series::read(script))));
    let repeats = if shape >= 240 { 9 } else { 1 };
    let mut columns = Vec::from_iter(columns.iter().cycle().take(repeats * columns.len()).cloned());
    let scripted_len = script.number(1) % 32;
    let scripted = script.bytes(scripted_len);

    let mut bytes = if dialect & 32 == 0 { Vec::new() } else { [scripted, line_end].concat() };
    let (mut index, mut value) = (0, 0);
    while bytes.len() < len {
        let mut cells: Vec<Vec<u8>> = Vec::new();
        for (sort, manner, series) in &mut columns {
            value = series.next(index, value, &mut rng);
            let cell = match rng.u8(..) < oddness {
                true => ODD_CELLS.get(rng.usize(..40)).map_or(scripted, |cell| cell.as_bytes()).to_vec(),
                false => cell(*sort, usize::from(*manner), value, cells.last(), scripted),
            };
            cells.push(if *sort >= 224 { [b"\"", &cell[..], b"\""].concat() } else { cell });
        }
        if rng.u16(..1024) < oddness.into() {
            cells.resize(rng.usize(..cells.len() + 3), scripted.to_vec());
        }
        bytes.extend(cells.join(separator));
        bytes.extend(line_end);
        index += 1;
    }
    bytes.truncate(bytes.len() - dialect / 64);
    bytes
}

fn cell(sort: u8, manner: usize, value: i64, before: Option<&Vec<u8>>, scripted: &[u8]) -> Vec<u8> {
    let (digits, unsigned) = (manner % 27, value.unsigned_abs());
    let places = [1, 2, 3, 6, 9, 17, 18, 19][manner % 8];
    let decimal = value as f64 / 10f64.powi(places as i32);
    let part = |unit: u64, radix: u64| unsigned / unit % radix;
    let (year, month, day) = (1990 + part(336, 9000), 1 + part(28, 12), 1 + part(1, 28));
    let text = match sort % 16 {
        0 => value.to_string(),
        1 => format!("{value:0digits$}"),
        2 => format!("{value:+digits$}"),
        3 => format!("{decimal:.places$}"),
        4 => decimal.to_string(),
        5 => format!("{decimal:.places$}").replacen("0.", ".", manner / 8 % 2).replace('.', ","),
        6 => format!("{decimal:.places$e}"),
        7 => format!("{}{decimal:.2}%", "$".repeat(digits)),
        8 => format!("{year}-{month:02}-{day:02}"),
        9 => format!("{month}/{day}/{year}"),
        10 => format!(
            "2024-03-{:02}T{:02}:{:02}:{:02}Z",
            part(86_400, 31),
            part(3600, 24),
            part(60, 60),
            part(1, 60)
        ),
        11 => {
            Vec::from_iter((0..2 + manner % 9).map(|byte| part(1 << (6 * byte), 256).to_string())).join(".")
        }
        12 => format!("{}{value:x}", "path/".repeat(manner / 4)),
        13 => {
            return data::alphabet(part(1, 9) as usize + manner / 16, 26, unsigned)
                .iter()
                .map(|n| b'a' + n)
                .collect();
        }
        14 => return before.cloned().unwrap_or_default(),
        _ => {
            return [scripted, value.to_string().as_bytes(), &scripted[..scripted.len().min(digits)]]
                .concat();
        }
    };
    text.into_bytes()
}
