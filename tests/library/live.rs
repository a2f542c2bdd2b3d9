//! Input that is still arriving: nothing that can be decoded is held back, and a pause is not the end.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::Mutex;

use huff::{Decoder, Encoder, Options};

use crate::data::{self, KIB, MIB};
use crate::doubles::{Buffered, Silent};
use crate::support::{assert_same, gzip, level, pack, pack_in_chunks};

/// What an encoder sends for each message, if it is flushed after each, and then for its end.
fn sent_for(messages: &[&[u8]], options: &Options) -> Vec<Vec<u8>> {
    let mut encoder = Encoder::new(Vec::new(), options).unwrap();
    let mut send = |message| {
        encoder.write_all(message).and_then(|()| encoder.flush()).unwrap();
        std::mem::take(encoder.get_mut())
    };
    let mut pieces = Vec::from_iter(messages.iter().copied().map(&mut send));
    pieces.push(encoder.finish().unwrap());
    pieces
}

#[test]
fn a_decoder_hands_on_all_that_was_flushed_or_finished_before_it_reads_again() {
    for options in [level(0).threads(2), level(0).threads(4), gzip(0)] {
        for len in [5, 600 * KIB, MIB, 2 * MIB + 5, 2 * MIB + 600 * KIB, 3 * MIB] {
            let message = data::bulk(len, 4);
            let (flushed, finished) = (sent_for(&[&message], &options).remove(0), pack(&message, &options));
            let with_a_part_of_the_next = [&finished[..], &finished[..finished.len().min(12)]].concat();
            for sent in [flushed, finished, with_a_part_of_the_next] {
                let mut received = vec![0; len];
                Decoder::new(sent.chain(Silent), &options).read_exact(&mut received).unwrap();
                assert_same(&received, &message, (&options, len));
            }
        }
    }
}

#[test]
fn a_whole_chunk_is_handed_on_while_the_next_is_half_there() {
    let (input, options) = (data::noise(3 * MIB, 1), level(0).threads(3));
    let (file, mut received) = (pack(&input, &options), vec![0; MIB]);
    Decoder::new(file[..3 * MIB / 2].chain(Silent), &options).read_exact(&mut received).unwrap();
    assert_same(&received, &input[..MIB], "the first chunk");
}

#[test]
fn a_stream_has_written_and_flushed_each_message_before_it_reads_the_next() {
    struct Sender<'a> {
        pieces: std::vec::IntoIter<Vec<u8>>,
        /// How much of the original each piece completes, from before the first.
        due: std::slice::Iter<'a, usize>,
        current: VecDeque<u8>,
        received: &'a Mutex<Vec<u8>>,
    }

    impl Read for Sender<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            if self.current.is_empty()
                && let Some(piece) = self.pieces.next()
            {
                assert_eq!(Some(&self.received.lock().unwrap().len()), self.due.next());
                self.current = piece.into();
            }
            self.current.read(buffer)
        }
    }

    let (text, due) = (data::text(400_000, 2), [0, 1, 30, 50_000, 400_000]);
    let messages = Vec::from_iter(due.windows(2).map(|ends| &text[ends[0]..ends[1]]));
    for options in [level(0), level(3).threads(2), gzip(0), gzip(6)] {
        let (pieces, received) = (sent_for(&messages, &options).into_iter(), Mutex::default());
        let sender = Sender { pieces, due: due.iter(), current: VecDeque::new(), received: &received };
        huff::decompress_stream(sender, Buffered::new(&received), &options).unwrap();
        assert_same(&received.lock().unwrap(), &text, &options);
    }
}

/// Has `step` bytes at a time, and pauses before each and before its end.
struct Pausing<'a> {
    bytes: &'a [u8],
    step: usize,
    pause: ErrorKind,
    has_paused: bool,
}

impl Read for Pausing<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.has_paused = !self.has_paused;
        if self.has_paused {
            return Err(self.pause.into());
        }
        (&mut self.bytes).take(self.step as u64).read(buffer)
    }
}

#[test]
fn a_decoder_goes_on_after_a_pause_at_any_byte() {
    let (short, long) = (data::text(3_000, 3), data::bulk(2 * MIB + 9, 3));
    for options in [level(0).threads(2), level(3), gzip(0), gzip(3)] {
        let cases = [
            (&short, 1, ErrorKind::WouldBlock),
            (&short, 7, ErrorKind::TimedOut),
            (&long, 99_999, ErrorKind::WouldBlock),
        ];
        for (input, step, pause) in cases {
            let file = pack_in_chunks(input, input.len() / 3, &options).repeat(2);
            let mut decoder =
                Decoder::new(Pausing { bytes: &file, step, pause, has_paused: false }, &options);
            let (mut output, mut pauses) = (Vec::new(), 0);
            while let Err(error) = decoder.read_to_end(&mut output) {
                assert_eq!(error.kind(), pause, "{error}");
                pauses += 1;
            }
            assert_same(&output, &input.repeat(2), (&options, step));
            assert!(pauses > file.len() / step && decoder.get_mut().bytes.is_empty());
        }
    }
}
