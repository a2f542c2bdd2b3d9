//! A failing reader or writer is reported as such, and never as damage or as success.

use std::fmt::Debug;
use std::io::{self, Cursor, ErrorKind, Read, Write};

use huff::{Decoder, Encoder, Error};

use crate::data::{self, MIB};
use crate::doubles::{FAILURE, Failing, FailingFlush};
use crate::support::{gzip, level, pack, pack_in_chunks};

#[track_caller]
fn assert_read_failed(result: Result<impl Debug, Error>, case: impl Debug) {
    assert!(matches!(&result, Err(Error::Read(error)) if error.kind() == FAILURE), "{case:?}: {result:?}");
}

#[track_caller]
fn assert_write_failed(result: Result<impl Debug, Error>, case: impl Debug) {
    assert!(matches!(&result, Err(Error::Write(error)) if error.kind() == FAILURE), "{case:?}: {result:?}");
}

#[test]
fn a_read_error_while_compressing_leaves_no_whole_file() {
    let input = data::bulk(3 * MIB, 1);
    for options in [level(0), level(0).threads(3), gzip(0).threads(2)] {
        for good in [0, 10, 2 * MIB, input.len()] {
            let mut file = Vec::new();
            assert_read_failed(
                huff::compress_stream(Failing::after(good, &input[..]), &mut file, &options),
                good,
            );
            assert!(matches!(huff::decompress(&file, &options), Err(Error::Empty | Error::Truncated { .. })));
        }
    }
}

#[test]
fn a_read_error_at_any_byte_of_compressed_data_is_a_read_error() {
    for options in [level(0), gzip(0)] {
        let file = pack_in_chunks(&data::text(200, 2), 100, &options).repeat(2);
        for good in 0..=file.len() {
            let (input, case) = (|| Failing::after(good, Cursor::new(&file)), (&options, good));
            assert_read_failed(huff::decompress_stream(input(), io::sink(), &options), case);
            assert_read_failed(huff::decompress_range(input(), io::sink(), .., &options), case);
            // A search that fails to read may find another way, but must not blame the data.
            match huff::decompress_range(input(), io::sink(), 1.., &options) {
                Ok(len) => assert_eq!(len, 399, "{case:?}"),
                failed => assert_read_failed(failed, case),
            }
            assert_read_failed(huff::inspect(input()), case);
            assert_eq!(
                Decoder::new(input(), &options).read_to_end(&mut Vec::new()).unwrap_err().kind(),
                FAILURE
            );
        }
    }
}

#[test]
fn a_read_error_is_not_taken_for_damage_to_recover_from() {
    for options in [level(0), gzip(0)] {
        let sound = pack_in_chunks(&data::text(200, 3), 100, &options);
        for file in [[&sound[..50], &sound].concat(), sound] {
            for good in 0..=file.len() {
                assert_read_failed(
                    huff::recover(Failing::after(good, &file[..]), io::sink(), &options),
                    good,
                );
            }
        }
    }
}

#[test]
fn a_write_error_at_any_byte_is_a_write_error() {
    let input = data::text(200, 4);
    let output = |good| Failing::after(good, io::sink());
    for options in [level(0), gzip(0)] {
        let file = pack_in_chunks(&input, 100, &options);
        for good in 0..pack(&input, &options).len() {
            assert_write_failed(huff::compress_stream(&input[..], output(good), &options), good);
            let mut encoder = Encoder::new(output(good), &options).unwrap();
            encoder.write_all(&input).unwrap();
            assert_write_failed(encoder.finish().map(drop), good);
        }
        for good in 0..input.len() {
            let case = (&options, good);
            assert_write_failed(huff::decompress_stream(&file[..], output(good), &options), case);
            assert_write_failed(huff::decompress_range(Cursor::new(&file), output(good), .., &options), case);
            assert_write_failed(huff::recover(&file[..], output(good), &options), case);
        }
    }
}

#[test]
fn a_write_error_in_a_long_payload_or_in_recovered_zeros_is_a_write_error() {
    let input = data::noise(MIB + 50_000, 4);
    for good in [0, 9_000, MIB + 30, MIB + 40_000] {
        assert_write_failed(
            huff::compress_stream(&input[..], Failing::after(good, io::sink()), &level(0)),
            good,
        );
    }
    let mut file = pack_in_chunks(&input[..200], 100, &level(0));
    file[30] ^= 1;
    assert_write_failed(huff::recover(&file[..], Failing::after(50, io::sink()), &level(0)), "zeros");
}

#[test]
fn a_failed_flush_is_a_write_error_unless_the_data_failed_first() {
    let output = FailingFlush::default;
    for options in [level(0), gzip(0)] {
        let file = pack(b"data", &options);
        assert_write_failed(huff::compress_stream(&file[..], output(), &options), &options);
        assert_write_failed(Encoder::new(output(), &options).unwrap().finish().map(drop), &options);
        assert_write_failed(huff::recover(&file[..], output(), &options), &options);
        for file in [&file[..], &[&file[..], b"trailing"].concat()] {
            assert_write_failed(huff::decompress_stream(file, output(), &options), &options);
            assert_write_failed(huff::decompress_range(Cursor::new(file), output(), .., &options), &options);
        }
        let mut damaged = file.clone();
        damaged[file.len() - 2] ^= 1;
        assert!(matches!(
            huff::decompress_stream(&damaged[..], output(), &options),
            Err(Error::Damaged { .. })
        ));
    }
}

#[test]
fn a_write_error_stops_every_thread_on_an_endless_input() {
    for options in [level(0).threads(4), gzip(0).threads(4)] {
        assert_write_failed(
            huff::compress_stream(io::repeat(7), Failing::after(60, io::sink()), &options),
            60,
        );
        let mut encoder = Encoder::new(Failing::after(60, io::sink()), &options).unwrap();
        assert_eq!(io::copy(&mut io::repeat(7), &mut encoder).unwrap_err().kind(), FAILURE);
    }
    let file = pack(&data::bulk(MIB, 5), &level(0)).repeat(12);
    let output = Failing::after(MIB + 1, io::sink());
    assert_write_failed(huff::decompress_stream(&file[..], output, &level(0).threads(4)), "decompressing");
}

#[test]
fn a_writer_that_takes_nothing_more_is_an_error() {
    let mut full = [0; 10];
    let result = huff::compress_stream(&b"data"[..], &mut full[..], &level(0));
    assert!(matches!(result, Err(Error::Write(error)) if error.kind() == ErrorKind::WriteZero));
    let mut encoder = Encoder::new(&mut full[..], &level(0)).unwrap();
    assert_eq!(
        encoder.write_all(b"data").and_then(|()| encoder.flush()).unwrap_err().kind(),
        ErrorKind::WriteZero
    );
}
