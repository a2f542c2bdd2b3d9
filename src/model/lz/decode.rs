//! From blocks back to bytes: decode the streams whole, then turn them into sequences and copy, a batch at
//! a time.

use std::hint::select_unpredictable;

use super::{
    CLASS_BIAS, CLASS_BITS, HUGE, LONG_LENGTH, LONG_RUN, LONGEST_STREAM, MOST_EXTRA_BITS, RECENT_CLASSES,
    RUN_BITS, SHORTEST_MATCH,
};
use crate::coder;
use crate::error::Damage;
use crate::kernels::{Output, STEP, Scratch, Sequence};
use crate::model::parse::Recent;
use crate::wire::{Payload, bit_field};

/// Few enough sequences to stay in the first-level cache beside what they copy.
const BATCH: usize = 256;

/// For each class, its least distance and the number of its extra bits. A class past the longest distance
/// gives one that no chunk can hold.
static CLASSES: [(u32, u8); 256] = {
    let mut classes = [(0, 0); 256];
    let mut class = RECENT_CLASSES;
    while class < 256 {
        let (width, top_bits) =
            ((class - RECENT_CLASSES) >> CLASS_BITS, (class - RECENT_CLASSES) & CLASS_BIAS);
        classes[class as usize] = match width {
            ..=MOST_EXTRA_BITS => (((1 << CLASS_BITS | top_bits) << width) - CLASS_BIAS, width as u8),
            _ => (u32::MAX, 0),
        };
        class += 1;
    }
    classes
};

#[derive(Default)]
pub(crate) struct Decoder {
    streams: Scratch,
}

impl Decoder {
    pub fn decode(
        &mut self,
        input: &mut Payload<'_>,
        coder: &mut coder::Decoder,
        out: &mut Output<'_>,
    ) -> Result<(), Damage> {
        let mut recent = Recent::START;
        while out.room() > 0 {
            // Each byte of each stream stands for a byte of the chunk or more, which also bounds the work.
            let limit = LONGEST_STREAM.min(out.room());
            let mut count = || input.count(limit);
            let (literals, sequences, long_runs, long_lengths) = (count()?, count()?, count()?, count()?);
            if literals + sequences == 0 {
                return Err(Damage("a block is empty"));
            }
            let lens = [literals, sequences, sequences, long_runs, long_lengths];
            let mut streams = Output::over(self.streams.take(lens.iter().sum::<usize>() + STEP));
            for len in lens {
                coder.decode(input, len, &mut streams)?;
            }
            let mut rest = streams.bytes();
            run_block(lens.map(|len| rest.split_off(..len).unwrap_or_default()), input, &mut recent, out)?;
        }
        Ok(())
    }
}

fn run_block(
    [mut literals, tokens, classes, long_runs, long_lengths]: [&[u8]; 5],
    input: &mut Payload<'_>,
    recent: &mut Recent,
    out: &mut Output<'_>,
) -> Result<(), Damage> {
    let (mut long_runs, mut long_lengths) = (LongNumbers::new(long_runs), LongNumbers::new(long_lengths));
    let (mut batch, mut bits_read) = ([Sequence::default(); BATCH], 0);
    for (tokens, classes) in tokens.chunks(BATCH).zip(classes.chunks(BATCH)) {
        let batch = &mut batch[..tokens.len()];
        for (sequence, &token) in batch.iter_mut().zip(tokens) {
            sequence.literals = long_runs.complete(u32::from(token) & LONG_RUN, LONG_RUN);
            sequence.length =
                long_lengths.complete(u32::from(token) >> RUN_BITS, LONG_LENGTH) + SHORTEST_MATCH;
        }
        let mut now = *recent;
        for (sequence, &class) in batch.iter_mut().zip(classes) {
            let (least, width) = CLASSES[usize::from(class)];
            let spelled_out = least + bit_field(input.0, bits_read, width.into()) as u32;
            bits_read += usize::from(width);
            sequence.distance = now.at(class.into(), spelled_out);
            now = now.after_using(class.into(), sequence.distance);
        }
        *recent = now;
        out.push_sequences(batch, &mut literals)?;
    }
    input.take_bits(bits_read)?;
    if !long_runs.is_used_up() || !long_lengths.is_used_up() || literals.len() > out.room() {
        return Err(Damage("a block's streams do not add up"));
    }
    out.push(literals);
    Ok(())
}

/// A stream of long runs or long lengths. Reading past its end gives zeros, and is noticed afterwards.
struct LongNumbers<'a> {
    bytes: &'a [u8],
    read: usize,
}

impl<'a> LongNumbers<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, read: 0 }
    }

    /// A token's field, plus the next number if the field is `long`.
    #[inline(always)]
    fn complete(&mut self, field: u32, long: u32) -> u32 {
        let next = self.bytes.get(self.read).copied().unwrap_or(0);
        let mut excess = select_unpredictable(field == long, u32::from(next), 0);
        self.read += usize::from(field == long);
        if excess == u32::from(HUGE) {
            excess = bit_field(self.bytes, 8 * self.read, 24) as u32;
            self.read += 3;
        }
        field + excess
    }

    fn is_used_up(&self) -> bool {
        self.read == self.bytes.len()
    }
}
