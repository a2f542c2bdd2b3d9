//! What `Decoder` does beside decompressing: its end, its errors and how far it reads ahead.

use std::io::{ErrorKind, Read};

use huff::{Decoder, Error};

use crate::data::{self, MIB};
use crate::doubles::{Counting, Silent};
use crate::support::{assert_same, gzip, level, pack, pack_in_chunks};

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
fn it_reads_ahead_by_about_a_chunk_for_each_thread() {
    let file = pack(&data::noise(8 * MIB, 3), &level(0));
    let mut input = Counting::new(&file);
    Decoder::new(&mut input, &level(0).threads(2)).read_exact(&mut [0]).unwrap();
    assert!((2 * MIB..3 * MIB).contains(&input.bytes_read), "{} bytes", input.bytes_read);
}

#[test]
fn a_single_frame_ends_without_taking_a_byte_of_what_follows() {
    for options in [level(0).threads(2), level(2), gzip(0), gzip(6)] {
        for (len, chunk_size) in [(0, 1), (1, 1), (3_000, 100), (MIB + 9, MIB)] {
            let input = data::bulk(len, 4);
            let file = pack_in_chunks(&input, chunk_size, &options);
            let mut output = Vec::new();
            Decoder::new(file.chain(Silent), &options).single_frame().read_to_end(&mut output).unwrap();
            assert_same(&output, &input, (&options, len));

            let twice = file.repeat(2);
            let mut decoder = Decoder::new(&twice[..], &options).single_frame();
            assert_eq!(decoder.read_to_end(&mut Vec::new()).unwrap(), len);
            assert_eq!((decoder.read(&mut [0]).unwrap(), decoder.get_ref().len()), (0, file.len()));
            assert_same(decoder.into_inner(), &file, (&options, len));
        }
    }
}

#[test]
fn a_single_frame_is_still_verified_to_its_end() {
    for options in [level(0), gzip(0)] {
        let mut file = pack(b"data", &options);
        let kind_of = |file: &[u8]| {
            Decoder::new(file, &options).single_frame().read_to_end(&mut Vec::new()).unwrap_err().kind()
        };
        assert_eq!(kind_of(&file[..file.len() - 1]), ErrorKind::UnexpectedEof);
        *file.last_mut().unwrap() ^= 1;
        assert_eq!(kind_of(&file), ErrorKind::InvalidData);
    }
}
