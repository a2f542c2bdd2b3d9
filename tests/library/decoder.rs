//! What `Decoder` does beside decompressing: its end, its errors and how far it reads ahead.

use std::io::{ErrorKind, Read, Write};

use huff::{Decoder, Encoder, Error};

use crate::data::{self, KIB, MIB};
use crate::doubles::Counting;
use crate::support::{assert_same, gzip, level, pack};

#[test]
fn an_empty_buffer_is_not_the_end_and_the_end_stays_the_end() {
    for options in [level(0), gzip(0)] {
        let file = pack(b"abc", &options);
        let mut decoder = Decoder::new(&file[..], &options);
        let mut buffer = [0; 2];
        let lens = [0, 2, 0, 2, 2, 2].map(|room| decoder.read(&mut buffer[..room]).unwrap());
        assert_eq!((lens, &buffer), ([0, 2, 0, 1, 0, 0], b"cb"));
    }
}

#[test]
fn errors_have_the_usual_kinds_and_are_final() {
    for options in [level(0), gzip(0)] {
        let file = pack(&data::noise(500, 1), &options);
        let mut damaged = file.clone();
        damaged[100] ^= 1;
        let cases = [
            (&file[..200], ErrorKind::UnexpectedEof),
            (&[], ErrorKind::UnexpectedEof),
            (&damaged, ErrorKind::InvalidData),
            (b"foreign", ErrorKind::InvalidData),
        ];
        for (bad, kind) in cases {
            let mut decoder = Decoder::new(bad, &options);
            assert_eq!(decoder.read_to_end(&mut Vec::new()).unwrap_err().kind(), kind);
            assert!((0..3).all(|_| decoder.read(&mut [0; 9]).is_err()));
        }
    }
}

#[test]
fn the_chunks_before_a_damaged_one_are_handed_on_first() {
    let input = data::bulk(4 * MIB, 2);
    let mut file = pack(&input, &level(0));
    let damaged_at = file.len() * 5 / 8;
    file[damaged_at] ^= 1;
    for threads in [1, 2, 4] {
        let mut output = Vec::new();
        let error = Decoder::new(&file[..], &level(0).threads(threads)).read_to_end(&mut output).unwrap_err();
        assert!(matches!(error.downcast(), Ok(Error::Damaged { .. })));
        assert_same(&output, &input[..2 * MIB], threads);
    }
}

#[test]
fn a_flushed_chunk_is_read_without_waiting_for_the_next() {
    /// Stands for a connection on which nothing more has come.
    struct Silent;

    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("this read would wait for ever");
        }
    }

    for len in [5, 600 * KIB, MIB, 2 * MIB + 5, 4 * MIB] {
        let (message, options, mut sent) = (data::bulk(len, 4), level(0).threads(4), Vec::new());
        let mut encoder = Encoder::new(&mut sent, &options).unwrap();
        encoder.write_all(&message).and_then(|()| encoder.write(&[])).and_then(|_| encoder.flush()).unwrap();
        let mut received = vec![0; len];
        Decoder::new(sent.chain(Silent), &options).read_exact(&mut received).unwrap();
        assert_same(&received, &message, len);
    }
}

#[test]
fn it_reads_ahead_by_about_a_chunk_for_each_thread() {
    let file = pack(&data::noise(8 * MIB, 3), &level(0));
    let mut input = Counting::new(&file);
    Decoder::new(&mut input, &level(0).threads(2)).read_exact(&mut [0]).unwrap();
    assert!(input.bytes_read < 3 * MIB, "{} bytes", input.bytes_read);
}
