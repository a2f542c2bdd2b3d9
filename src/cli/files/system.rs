//! The few things that neither `std` nor rustix can ask of a Unix system. All the command's `unsafe` is here.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::os::fd::RawFd;
use std::sync::atomic::{AtomicBool, Ordering};

static WAS_CLOSED: [AtomicBool; 3] = [const { AtomicBool::new(false) }; 3];

/// Before `main`, Rust opens /dev/null on each standard descriptor that is closed, and after that nothing
/// tells the two apart. The loader calls the functions in this section sooner.
// SAFETY: the entry is one C function, which uses only `fcntl` and atomics, and so needs no runtime.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = note_closed_descriptors;

extern "C" fn note_closed_descriptors() {
    for (descriptor, was_closed) in (0..).zip(&WAS_CLOSED) {
        // SAFETY: F_GETFD takes no pointer and changes nothing, whether or not the descriptor is open.
        was_closed.store(unsafe { libc::fcntl(descriptor, libc::F_GETFD) } == -1, Ordering::Relaxed);
    }
}

/// Whether this is a standard descriptor that the program was started without.
pub fn was_closed(descriptor: RawFd) -> bool {
    WAS_CLOSED.get(descriptor as usize).is_some_and(|was_closed| was_closed.load(Ordering::Relaxed))
}

/// Whether our parent has chosen to ignore `signal`, as `nohup` does.
pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Has glibc take the main thread's next allocations from huge pages, but for those that ask for such themselves.
/// With another allocator, or without huge pages, it does no harm. No other thread may have started yet.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn grow_heap_on_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    const GROWTH: usize = 12 * HUGE_PAGE;
    // SAFETY: `mallopt` takes no pointer, no other thread reads its settings yet, and these only say where later
    // blocks come from.
    let set = |setting: c_int, bytes: usize| _ = unsafe { libc::mallopt(setting, bytes as c_int) };
    set(libc::M_TRIM_THRESHOLD, GROWTH + 2 * HUGE_PAGE);
    set(libc::M_MMAP_THRESHOLD, GROWTH + HUGE_PAGE);
    let mut block = Vec::<u8>::new();
    if block.try_reserve_exact(GROWTH).is_ok() {
        let skipped = block.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        // SAFETY: the range lies within the block, and this advice changes none of its content.
        unsafe {
            libc::madvise(block.as_mut_ptr().add(skipped).cast(), GROWTH - HUGE_PAGE, libc::MADV_HUGEPAGE)
        };
        // What lies before the first huge page stays taken, and untouched.
        block.shrink_to(skipped);
        std::mem::forget(std::hint::black_box(block));
    }
    set(libc::M_MMAP_THRESHOLD, 2 * HUGE_PAGE - 4096);
}
