//! What `Encoder` does beside compressing: flushing, dropping and going on after an error.

use std::io::{self, ErrorKind, Write};
use std::sync::Mutex;

use huff::{Decoder, Encoder, Error};

use crate::data::{self, MIB};
use crate::doubles::{Buffered, FAILURE, Failing};
use crate::support::{assert_decodes, assert_every_way_fails, assert_same, gzip, level, pack, unpack};

#[test]
fn after_a_flush_all_that_was_written_can_be_decoded() {
    let input = data::text(40_000, 1);
    for options in [level(0), level(5).threads(2), gzip(0), gzip(5)] {
        let flushed = Mutex::default();
        let mut encoder = Encoder::new(Buffered::new(&flushed), &options).unwrap();
        for (start, end) in [(0, 1), (1, 300), (300, 40_000)] {
            encoder.write_all(&input[start..end]).and_then(|()| encoder.flush()).unwrap();
            let mut so_far = vec![0; end];
            io::Read::read_exact(&mut Decoder::new(&flushed.lock().unwrap()[..], &options), &mut so_far)
                .unwrap();
            assert_same(&so_far, &input[..end], &options);
        }
        encoder.finish().unwrap();
        assert_same(&unpack(&flushed.lock().unwrap()), &input, &options);
    }
}

#[test]
fn a_flush_with_nothing_new_makes_no_chunk() {
    let mut encoder = Encoder::new(Vec::new(), &level(0)).unwrap();
    for piece in [&b""[..], b"one", b"", b"", b"two", b""] {
        assert_eq!(encoder.write(piece).unwrap(), piece.len());
        encoder.flush().unwrap();
    }
    assert_eq!(assert_decodes(&encoder.finish().unwrap(), b"onetwo", "flushes").chunks.len(), 2);
}

#[test]
fn a_dropped_encoder_leaves_a_file_that_is_cut_short() {
    for options in [level(0), gzip(0)] {
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, &options).unwrap();
        encoder.write_all(b"half of the job").and_then(|()| encoder.flush()).unwrap();
        drop(encoder);
        assert_every_way_fails(&file, |error| matches!(error, Error::Truncated { .. }));
    }
}

#[test]
fn output_is_written_while_input_still_comes() {
    let mut file = Vec::new();
    Encoder::new(&mut file, &level(0).threads(2)).unwrap().write_all(&data::noise(5 * MIB, 2)).unwrap();
    assert!(file.len() >= 3 * MIB, "{} bytes", file.len());
}

#[test]
fn a_write_that_would_block_can_be_tried_again() {
    /// Refuses its second and fourth write.
    struct Busy(Vec<u8>, usize);

    impl Write for Busy {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.1 += 1;
            match self.1 {
                2 | 4 => Err(ErrorKind::WouldBlock.into()),
                _ => self.0.write(&bytes[..bytes.len().min(1000)]),
            }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let input = data::bulk(2 * MIB + 5, 3);
    let mut encoder = Encoder::new(Busy(Vec::new(), 0), &level(0)).unwrap();
    let (mut taken, mut refusals) = (0, Vec::new());
    while taken < input.len() {
        match encoder.write(&input[taken..]) {
            Ok(len) => taken += len,
            Err(error) => refusals.push(error.kind()),
        }
    }
    assert_eq!(refusals, [ErrorKind::WouldBlock; 2]);
    assert_same(&encoder.finish().unwrap().0, &pack(&input, &level(0)), "after two refusals");
}

#[test]
fn a_flush_makes_one_chunk_of_any_size() {
    let input = data::bulk(MIB - 5, 4);
    let mut encoder = Encoder::new(Vec::new(), &level(0)).unwrap();
    encoder.write_all(&input).and_then(|()| encoder.flush()).unwrap();
    assert_same(&encoder.finish().unwrap(), &pack(&input, &level(0)), "flushed at the end");
}

#[test]
fn try_finish_goes_on_after_an_error_and_ends_the_output_once() {
    let input = data::text(500, 5);
    for options in [level(0), gzip(3)] {
        let expected = pack(&input, &options);
        for good in [0, 1, 100, expected.len() - 1] {
            let mut file = Vec::new();
            let mut encoder = Encoder::new(Failing::after(good, &mut file), &options).unwrap();
            encoder.write_all(&input).unwrap();
            assert_eq!(encoder.try_finish().unwrap_err().kind(), FAILURE);
            encoder.try_finish().and_then(|()| encoder.try_finish()).and_then(|()| encoder.flush()).unwrap();
            assert_eq!(encoder.write(b"late").unwrap_err().kind(), ErrorKind::InvalidInput);
            encoder.finish().unwrap();
            assert_same(&file, &expected, good);
        }
    }
}

#[test]
fn the_output_can_be_reached_and_drained_on_the_way() {
    let mut encoder = Encoder::new(Vec::new(), &level(0)).unwrap();
    encoder.write_all(b"one").and_then(|()| encoder.flush()).unwrap();
    let start = std::mem::take(encoder.get_mut());
    encoder.write_all(b"two").and_then(|()| encoder.try_finish()).unwrap();
    assert_eq!(unpack(&[&start[..], encoder.get_ref()].concat()), b"onetwo");
}
