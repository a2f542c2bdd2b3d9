//! Copies cells out of their pool, into the output.

use super::cells::{PIECE, Span};
use crate::error::Damage;
use crate::kernels::{Kernels, Output, vectorized};
use crate::model::spare::Spare;

/// Text is put together in batches of this size, which stay in the first-level cache.
const BATCH: usize = 16 << 10;

/// Up to this length, copying piece by piece is quicker than a call.
const LONG: usize = 16 * PIECE;

const WRONG_SIZE: Damage = Damage("a part's cells do not add up to its size");

/// Appends to `out`, which has room for them, the `size` bytes that `put_all` puts. `pool` goes on for a piece
/// after any cell.
#[inline(always)]
pub fn assemble(
    pool: &[u8],
    size: usize,
    spare: &Spare<u8>,
    out: &mut Output<'_>,
    put_all: impl FnOnce(&mut Assembler<'_, '_>) -> Result<(), Damage>,
) -> Result<(), Damage> {
    let mut batch = spare.take(BATCH + LONG);
    vectorized!(Kernels::default(), {
        // It is made in here, so that its fields stay in registers.
        let drain = &mut Drain { missing: size, out };
        let mut text = Assembler { pool, batch: &mut batch[..BATCH + LONG], filled: 0, drain };
        put_all(&mut text)?;
        text.drain.take(&text.batch[..text.filled])?;
        if text.drain.missing == 0 { Ok(()) } else { Err(WRONG_SIZE) }
    })
}

pub struct Assembler<'a, 'o> {
    pool: &'a [u8],
    batch: &'a mut [u8],
    filled: usize,
    drain: &'a mut Drain<'a, 'o>,
}

impl Assembler<'_, '_> {
    #[inline(always)]
    pub fn put(&mut self, cell: Span) -> Result<(), Damage> {
        if self.filled > BATCH {
            self.drain.take(&self.batch[..std::mem::take(&mut self.filled)])?;
        }
        let (from, to) = (cell.start as usize, self.filled);
        self.batch[to..to + PIECE].copy_from_slice(&self.pool[from..from + PIECE]);
        let mut done = PIECE;
        while done < cell.len() {
            if cell.len() > LONG {
                self.drain.take(&self.batch[..std::mem::take(&mut self.filled)])?;
                return self.drain.take(cell.of(self.pool));
            }
            self.batch[to + done..][..PIECE].copy_from_slice(&self.pool[from + done..][..PIECE]);
            done += PIECE;
        }
        self.filled += cell.len();
        Ok(())
    }
}

struct Drain<'a, 'o> {
    /// What the part still lacks.
    missing: usize,
    out: &'a mut Output<'o>,
}

impl Drain<'_, '_> {
    #[cold]
    fn take(&mut self, text: &[u8]) -> Result<(), Damage> {
        self.missing = self.missing.checked_sub(text.len()).ok_or(WRONG_SIZE)?;
        self.out.push(text);
        self.out.settle();
        Ok(())
    }
}
