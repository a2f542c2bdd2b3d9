//! The lz payload.

use super::cursor::{Bits, Cursor};
use super::{Form, Met, Refusal, must, stream};

const LONGEST_STREAM: usize = 1 << 20;
const HIGHEST_CLASS: u8 = 178;

/// What goes on from one lz block to the next.
struct Chunk {
    size: usize,
    bytes: Vec<u8>,
    recent: [usize; 3],
}

pub fn decode(input: &mut Cursor, size: usize, met: &mut Met) -> Result<Vec<u8>, Refusal> {
    let mut chunk = Chunk { size, bytes: Vec::new(), recent: [1, 4, 8] };
    while chunk.bytes.len() < size {
        if !chunk.bytes.is_empty() {
            met.forms.insert(Form::LaterLzBlock);
        }
        chunk.block(input, met)?;
    }
    Ok(chunk.bytes)
}

impl Chunk {
    fn block(&mut self, input: &mut Cursor, met: &mut Met) -> Result<(), Refusal> {
        let limit = LONGEST_STREAM.min(self.size - self.bytes.len());
        let mut count = || input.varint_up_to(limit, "an lz count must fit 2^20 and its chunk");
        let (literals, sequences, long_runs, long_lengths) = (count()?, count()?, count()?, count()?);
        must(literals + sequences > 0, "an lz block must not be empty")?;

        let literals = stream::decode(input, literals, met)?;
        let tokens = stream::decode(input, sequences, met)?;
        let classes = stream::decode(input, sequences, met)?;
        let long_runs = stream::decode(input, long_runs, met)?;
        let long_lengths = stream::decode(input, long_lengths, met)?;
        must(classes.iter().all(|&class| class <= HIGHEST_CLASS), "a class must be at most 178")?;
        let mut extra_bits = input.bit_string(classes.iter().map(|&class| extra_width(class)).sum())?;

        let [mut literals, mut long_runs, mut long_lengths] = [&literals, &long_runs, &long_lengths]
            .map(|stream| Cursor::new(stream, Refusal::Broken("an lz stream must not run out")));
        for (&token, &class) in tokens.iter().zip(&classes) {
            let (mut run, mut length) = (usize::from(token % 8), usize::from(token / 8));
            if run == 7 {
                run += long_number(&mut long_runs, Form::LongRun, met)?;
            }
            if length == 31 {
                length += long_number(&mut long_lengths, Form::LongLength, met)?;
            }
            let distance = self.distance(class, &mut extra_bits, met)?;
            self.append(literals.bytes(run)?)?;
            self.copy(distance, length + 2, met)?;
        }
        must(long_runs.rest().is_empty() && long_lengths.rest().is_empty(), "long numbers must be used up")?;
        if !literals.rest().is_empty() {
            met.forms.insert(Form::LastLiterals);
        }
        self.append(literals.rest())
    }

    fn distance(&mut self, class: u8, extra_bits: &mut Bits, met: &mut Met) -> Result<usize, Refusal> {
        if class < 3 {
            met.forms.insert(Form::RecentDistance(class));
            self.recent[..=usize::from(class)].rotate_right(1);
        } else {
            met.forms.insert(Form::NewDistance);
            let width = extra_width(class);
            let distance = ((8 + usize::from(class - 3) % 8) << width) + extra_bits.field(width)? - 7;
            self.recent = [distance, self.recent[0], self.recent[1]];
        }
        Ok(self.recent[0])
    }

    fn append(&mut self, literals: &[u8]) -> Result<(), Refusal> {
        must(self.bytes.len() + literals.len() <= self.size, "a chunk must not grow past its size")?;
        self.bytes.extend_from_slice(literals);
        Ok(())
    }

    fn copy(&mut self, distance: usize, length: usize, met: &mut Met) -> Result<(), Refusal> {
        must(distance <= self.bytes.len(), "a copy must start within its chunk")?;
        must(self.bytes.len() + length <= self.size, "a chunk must not grow past its size")?;
        if distance < length {
            met.forms.insert(Form::OverlappingCopy);
        }
        for _ in 0..length {
            self.bytes.push(self.bytes[self.bytes.len() - distance]);
        }
        Ok(())
    }
}

fn extra_width(class: u8) -> usize {
    usize::from(class.saturating_sub(3) / 8)
}

fn long_number(numbers: &mut Cursor, form: Form, met: &mut Met) -> Result<usize, Refusal> {
    met.forms.insert(form);
    match numbers.byte()? {
        255 => {
            met.forms.insert(Form::ThreeByteNumber);
            Ok(numbers.number(3)? as usize)
        }
        number => Ok(number.into()),
    }
}
