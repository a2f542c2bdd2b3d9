//! Keeps the working memory within what the process is allowed.
//!
//! A failed allocation aborts a Rust program, and a container kills one that takes too much. So the need is
//! worked out beforehand: one thread's is tried before the work starts, and no more threads start than fit.

#[cfg(target_os = "linux")]
mod cgroup;
mod limits;
mod need;

use std::hint::black_box;

use crate::Error;
pub(crate) use limits::threads_that_fit;
pub(crate) use need::Need;

/// Beside each need, for the allocator's own rounding and for all that is too small to count.
const SLACK: usize = 512 << 10;

/// Enough for 64 KiB at the faster levels, and no more than the stack of the thread that keeps it.
const MOST_KEPT: usize = 2 << 20;

/// Fails unless `bytes` more can be had now.
pub(crate) fn ensure(bytes: usize) -> Result<(), Error> {
    let mut trial = Vec::<u8>::new();
    trial.try_reserve_exact(bytes.saturating_add(SLACK)).map_err(|_| Error::OutOfMemory)?;
    // The compiler would drop an allocation that is never used.
    black_box(&mut trial);
    if limits::container_has_room_for(bytes) { Ok(()) } else { Err(Error::OutOfMemory) }
}

/// The memory that one thread has been found to have room for. Asking again for as much costs nothing.
#[derive(Default)]
pub(crate) struct Claim {
    granted: Need,
    /// The latest need that was more than had been granted, whether it then was or not.
    asked: Need,
}

impl Claim {
    pub fn raise_to(&mut self, need: Need) -> Result<(), Error> {
        let raised = self.granted.max(need);
        if raised != self.granted {
            self.asked = need;
            // A buffer is freed before it grows. The rest is an estimate, of which any part may be held.
            ensure(need.total() - need.buffer.min(self.granted.buffer))?;
            self.granted = raised;
        }
        Ok(())
    }

    /// Claims only the buffer, for a chunk that may turn out too short to need the rest.
    pub fn raise_to_buffer_of(&mut self, need: Need) -> Result<(), Error> {
        self.raise_to(Need { buffer: need.buffer, ..Need::default() }).inspect_err(|_| self.asked = need)
    }

    /// Whether a thread may keep this much from one call to the next without being asked to.
    pub fn is_light(&self) -> bool {
        self.granted.total() <= MOST_KEPT
    }

    pub fn asked(&self) -> u64 {
        self.asked.total() as u64
    }
}
