//! Signals. They keep their default action unless there is a scratch file to remove first, so most runs
//! install no handler and start no thread.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use system::{die_if_signalled, die_of_closed_pipe, survive_file_size_limit};

struct State {
    is_watching: bool,
    scratch_files: Vec<PathBuf>,
}

static STATE: Mutex<State> = Mutex::new(State { is_watching: false, scratch_files: Vec::new() });

fn lock() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While this exists a signal has to wait, so that it cannot fall between making a file and noting its name.
pub struct Pause(MutexGuard<'static, State>);

pub fn pause() -> io::Result<Pause> {
    let mut state = lock();
    if !state.is_watching {
        system::watch()?;
        state.is_watching = true;
    }
    Ok(Pause(state))
}

impl Pause {
    pub fn remove_on_signal(mut self, path: &Path) -> Cleanup {
        self.0.scratch_files.push(path.to_owned());
        Cleanup(path.to_owned())
    }
}

/// While this exists, a signal removes its file.
pub struct Cleanup(PathBuf);

impl Drop for Cleanup {
    fn drop(&mut self) {
        lock().scratch_files.retain(|path| *path != self.0);
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::c_int;
    use std::io;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::sync::{Arc, LazyLock};
    use std::{fs, process, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::{flag, low_level};

    use crate::cli::files::system::is_ignored;

    const FATAL: [c_int; 5] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];

    /// The fatal signal that has arrived, or 0.
    static ARRIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

    pub fn watch() -> io::Result<()> {
        let watched = FATAL.into_iter().filter(|signal| !is_ignored(*signal));
        // The thread comes first: handlers that nobody attends to would swallow the signals.
        let mut signals = Signals::new::<_, c_int>([])?;
        let handle = signals.handle();
        thread::Builder::new().spawn(move || signals.forever().next().map(die))?;
        for signal in watched {
            handle.add_signal(signal)?;
            flag::register_usize(signal, ARRIVED.clone(), signal as usize)?;
        }
        Ok(())
    }

    /// Ctrl-C also kills the program that feeds us. The early end of input that follows must not win the race
    /// against the watching thread and pass for the real end.
    pub fn die_if_signalled() {
        match ARRIVED.load(Ordering::SeqCst) {
            0 => {}
            signal => die(signal as c_int),
        }
    }

    /// Ends as gzip does: shells say nothing of SIGPIPE, and tar accepts it where it would refuse a status.
    pub fn die_of_closed_pipe() -> ! {
        die(SIGPIPE)
    }

    /// Dies of the signal itself, so that a shell loop around us stops too.
    fn die(signal: c_int) -> ! {
        // The lock is never given back, so no new scratch file can appear.
        let state = super::lock();
        for path in &state.scratch_files {
            let _ = fs::remove_file(path);
        }
        let _ = low_level::emulate_default_handler(signal);
        process::exit(1)
    }

    /// With SIGXFSZ caught, a write past `ulimit -f` fails like one to a full disk instead of dumping core.
    pub fn survive_file_size_limit() {
        let _ = flag::register(SIGXFSZ, Arc::default());
    }
}

#[cfg(not(unix))]
mod system {
    pub fn watch() -> std::io::Result<()> {
        Ok(())
    }

    pub fn die_if_signalled() {}

    pub fn die_of_closed_pipe() -> ! {
        std::process::exit(1)
    }

    pub fn survive_file_size_limit() {}
}
