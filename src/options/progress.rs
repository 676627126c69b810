//! Progress reports and cancellation.

use std::ops::ControlFlow;

use crate::crew::Crew;
use crate::error::{Result, refuse};

pub(super) type ProgressFn = dyn Fn(&str, f64) -> ControlFlow<()> + Send + Sync;

/// Steps of a loop between two reports: a few milliseconds of work.
const STEPS_PER_REPORT: usize = 1 << 13;

/// The caller's progress callback, if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Monitor<'a> {
    callback: Option<&'a ProgressFn>,
    crew: &'a Crew,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(callback: Option<&'a ProgressFn>, crew: &'a Crew) -> Self {
        Self { callback, crew }
    }

    /// Reports the share of a stage that is done, and fails if the caller cancels. Only the calling thread
    /// is heard.
    pub(crate) fn report(&self, stage: &str, share: f64) -> Result<()> {
        if self.callback.is_some_and(|callback| {
            self.crew.is_caller() && callback(stage, share.clamp(0.0, 1.0)).is_break()
        }) {
            refuse!(Cancelled, "the progress callback cancelled the call during {stage}");
        }
        Ok(())
    }

    /// Reports now and then, from a loop that is at `step` of about `steps`.
    #[inline]
    pub(crate) fn step(&self, stage: &str, step: usize, steps: usize) -> Result<()> {
        if Self::is_due(step) { self.report(stage, step as f64 / steps.max(1) as f64) } else { Ok(()) }
    }

    /// Whether a loop should report at this step.
    #[inline]
    pub(crate) fn is_due(step: usize) -> bool {
        step.is_multiple_of(STEPS_PER_REPORT)
    }
}
