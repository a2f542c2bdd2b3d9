//! The progress bar. The workers only add to a counter; a thread of its own does the drawing.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// On a shorter run a bar would only flicker.
const MOMENT: Duration = Duration::from_millis(500);

/// Often enough to look alive, seldom enough for the numbers to be read.
const REDRAW_INTERVAL: Duration = Duration::from_millis(125);

// The name comes last and is cut to fit, so that the line does not wrap at 80 columns.
const WITH_TOTAL: &str = "[{bar:20}] {percent:>3}% {binary_bytes_per_sec:>13} {eta:>3} left  {wide_msg}";
const WITHOUT_TOTAL: &str = "{binary_bytes:>11} {binary_bytes_per_sec:>13} {elapsed:>3} so far  {wide_msg}";

/// Input bytes read so far.
pub type Counter = Arc<AtomicU64>;

/// What a worker needs of the bar, if there is one.
#[derive(Default)]
pub struct Tracker(Option<(ProgressBar, Counter)>);

impl Tracker {
    /// Names the input on the bar, and returns the counter that moves the bar.
    pub fn follow(&self, input: &impl ToString) -> Option<Counter> {
        let (bar, counter) = self.0.as_ref()?;
        bar.set_message(input.to_string());
        Some(counter.clone())
    }
}

pub struct Progress {
    bar: ProgressBar,
    counter: Counter,
    stop: Sender<()>,
    painter: Option<JoinHandle<()>>,
}

impl Progress {
    /// Gives nothing if no thread can be had: the work matters more than its bar.
    pub fn start(total_bytes: Option<u64>) -> Option<Self> {
        let template = if total_bytes.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
        let style = ProgressStyle::with_template(template).ok()?.progress_chars("=> ");
        let bar = ProgressBar::with_draw_target(total_bytes, ProgressDrawTarget::hidden()).with_style(style);
        let counter = Counter::default();
        let (stop, stopped) = mpsc::channel();
        let painter = thread::Builder::new().spawn({
            let (bar, counter) = (bar.clone(), counter.clone());
            move || paint(&bar, &counter, &stopped)
        });
        Some(Self { bar, counter, stop, painter: Some(painter.ok()?) })
    }

    pub fn tracker(&self) -> Tracker {
        Tracker(Some((self.bar.clone(), self.counter.clone())))
    }

    pub fn is_due(&self) -> bool {
        self.bar.elapsed() >= MOMENT
    }

    /// Clears the bar while `print` writes a line.
    pub fn step_aside(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        if let Some(painter) = self.painter.take() {
            let _ = painter.join();
        }
    }
}

fn paint(bar: &ProgressBar, counter: &AtomicU64, stopped: &Receiver<()>) {
    let mut is_shown = false;
    while stopped.recv_timeout(REDRAW_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        if !is_shown && bar.elapsed() >= MOMENT {
            bar.set_draw_target(ProgressDrawTarget::stderr());
            is_shown = true;
        }
        bar.set_position(counter.load(Ordering::Relaxed));
    }
    bar.finish_and_clear();
}
