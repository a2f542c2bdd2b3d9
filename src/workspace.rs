//! What either direction keeps from one call to the next.

use std::sync::OnceLock;

use crate::memory::Claim;
use crate::options::Options;
use crate::pipeline::Pipeline;

pub(crate) struct Workspace<Worker, Job, Past> {
    pub options: Options,
    /// Counted only once there is work for a second thread.
    pub threads: OnceLock<usize>,
    pub pipeline: Pipeline<Worker>,
    pub jobs: Vec<Job>,
    pub claim: Claim,
    /// What copies need of the chunks so far. It is made only once there are such.
    pub past: Option<Box<Past>>,
}

impl<Worker: Default + Send, Job, Past> Default for Workspace<Worker, Job, Past> {
    fn default() -> Self {
        Self::new(&Options::new())
    }
}

impl<Worker: Default + Send, Job, Past> Workspace<Worker, Job, Past> {
    pub fn new(options: &Options) -> Self {
        let (threads, pipeline, jobs, claim, past) = Default::default();
        Self { options: options.clone(), threads, pipeline, jobs, claim, past }
    }

    pub fn set_options(&mut self, options: &Options) {
        (self.options, self.threads) = (options.clone(), OnceLock::new());
    }

    /// Whether it holds so little memory that a thread may keep it unasked.
    pub fn is_light(&mut self) -> bool {
        let copies = self.past.is_some() || self.options.reference.is_some();
        self.claim.is_light() && self.pipeline.workers() <= 1 && !copies
    }
}
