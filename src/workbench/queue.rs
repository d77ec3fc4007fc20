//! The worker has one job at a time. Only the newest job waits. If the worker stays busy with an outdated job, it is ended.

use super::effect::{Effect, Job, Timer};

/// What the worker is doing, and what it will do next.
#[derive(Default)]
pub struct Queue {
    /// The generation of the request that the worker has.
    at_work: Option<u32>,
    next: Option<Job>,
    is_impatient: bool,
}

impl Queue {
    /// Whether the worker has a job.
    pub fn is_busy(&self) -> bool {
        self.at_work.is_some()
    }

    /// Puts a job in place of the one that is waiting, whose export it takes over.
    pub fn submit(&mut self, mut job: Job, effects: &mut Vec<Effect>) {
        let is_stale = self
            .at_work
            .is_some_and(|generation| generation != job.request.generation);
        job.request.export = job
            .request
            .export
            .or(self.next.take().and_then(|waiting| waiting.request.export));
        self.next = Some(job);
        if self.at_work.is_none() {
            self.finish(effects);
        } else if is_stale && !self.is_impatient {
            self.is_impatient = true;
            effects.push(Effect::Start(Timer::Patience));
        }
    }

    /// The worker is free: gives it the next job, if there is one.
    pub fn finish(&mut self, effects: &mut Vec<Effect>) {
        if std::mem::take(&mut self.is_impatient) {
            effects.push(Effect::Cancel(Timer::Patience));
        }
        self.at_work = self.next.as_ref().map(|job| job.request.generation);
        effects.extend(self.next.take().map(Box::new).map(Effect::Post));
    }

    /// Ends the worker. The next job gets a new one.
    pub fn restart(&mut self, effects: &mut Vec<Effect>) {
        effects.push(Effect::EndWorker);
        self.finish(effects);
    }
}
