//! How much more memory the process may take. Only Linux tells; elsewhere no limit is assumed.

/// What is left under each kind of limit, where there is one.
#[derive(Clone, Copy, Default)]
struct Room {
    /// `ulimit -v`.
    address_space: Option<u64>,
    /// `ulimit -d`, and a container's limit.
    memory: Option<u64>,
}

/// What Rust gives a new thread.
const STACK: u64 = 2 << 20;

/// The address space that glibc maps for a moment to set up a new thread's heap, of which it keeps half.
const HEAP: u64 = if cfg!(target_env = "gnu") { 128 << 20 } else { 0 };

impl Room {
    #[cfg(not(target_os = "linux"))]
    fn now(_wanted: u64) -> Self {
        Self::default()
    }

    #[cfg(target_os = "linux")]
    fn now(wanted: u64) -> Self {
        use rustix::process::{Resource, getrlimit};

        let left = |resource, field| {
            let limit = getrlimit(resource).current?;
            let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
            Some(limit.saturating_sub(super::cgroup::number_after(field, &status).unwrap_or(0) << 10))
        };
        let limits = [left(Resource::Data, "VmData:"), super::cgroup::room(wanted)];
        Self { address_space: left(Resource::As, "VmSize:"), memory: limits.into_iter().flatten().min() }
    }

    fn threads(self, wanted: usize, each: u64) -> usize {
        // The caller's thread has its stack and its heap already.
        let within = |room: Option<u64>, overhead: u64| {
            room.map_or(u64::MAX, |room| 1 + room.saturating_sub(each) / (each + overhead))
        };
        within(self.address_space, STACK + HEAP).min(within(self.memory, STACK)).min(wanted as u64) as usize
    }
}

/// How many of `wanted` threads fit if each takes `each` bytes. One is always allowed.
pub(crate) fn threads_that_fit(wanted: usize, each: usize) -> usize {
    if wanted == 1 { 1 } else { Room::now(wanted as u64 * each as u64).threads(wanted, each as u64) }
}

/// An allocation tells whether a resource limit has room, but succeeds in a container that has none.
#[cfg(target_os = "linux")]
pub(super) fn container_has_room_for(bytes: usize) -> bool {
    /// Looking for the limit would take longer than the work that needs less than this.
    const WORTH_ASKING: usize = 4 << 20;
    bytes < WORTH_ASKING || super::cgroup::room(bytes as u64).is_none_or(|room| room >= bytes as u64)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn container_has_room_for(_bytes: usize) -> bool {
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_sets_the_threads_and_one_is_always_allowed() {
        const EACH: u64 = 50 << 20;
        let threads = |address_space, memory| Room { address_space, memory }.threads(8, EACH);
        let (for_three, heaps) = (3 * EACH + 2 * STACK, 2 * HEAP);
        assert_eq!(threads(None, None), 8);
        assert_eq!(threads(None, Some(100 * EACH)), 8);
        assert_eq!(threads(None, Some(for_three)), 3);
        assert_eq!(threads(None, Some(for_three - 1)), 2);
        assert_eq!(threads(Some(for_three + heaps), Some(100 * EACH)), 3);
        assert_eq!(threads(Some(for_three + heaps - 1), None), 2);
        assert_eq!(threads(Some(100 * EACH), Some(0)), 1);
    }
}
