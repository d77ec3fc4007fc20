//! One task as it was set, ready to mark any number of answers.

use super::limits::{TOO_LARGE, is_too_large};
use super::{Attempt, Marked, Task, comply, predict, product, project, repair, run, tau};
use crate::analysis::Stage;
use crate::views::{Session, State};

/// The page and `gia mark` both mark through this.
pub struct Examiner {
    task: Task,
    session: Session,
    state: State,
}

impl Examiner {
    /// `text` is the task's own, before any repair. An error is a sentence on why it cannot be set.
    pub fn new(
        task: Task,
        text: &str,
        state: &State,
        max_states: usize,
    ) -> Result<Examiner, String> {
        let mut state = state.clone();
        // A repair is marked at every size, whichever is on screen.
        state.size.retain(|_, _| task != Task::Repair);
        let state = &state;
        let mut session = Session::read(text, state, max_states)
            .map_err(|error| format!("Its text does not parse: {error}."))?;
        if matches!(task, Task::Predict | Task::Run) {
            session.analyse(
                (task == Task::Run).then_some(Stage::Execution),
                state.capacity,
            );
        }
        let state = State {
            revealed: true,
            ..state.as_task(task.mode())
        };
        Ok(Examiner {
            task,
            session,
            state,
        })
    }

    /// Marks one answer.
    pub fn mark(&self, attempt: &Attempt) -> Marked {
        if is_too_large(attempt) {
            return Marked::undecided(TOO_LARGE);
        }
        let state = State {
            predicted: attempt.verdict,
            picked: attempt.picked.clone(),
            in_part: attempt.in_part,
            ..self.state.clone()
        };
        let context = self.session.context(&state, &|_| ());
        let marked = match self.task {
            Task::Predict => predict::mark(
                &context,
                self.session.hook(&self.session.analysis),
                attempt.verdict,
            ),
            Task::Project => project::mark(&context, &attempt.text),
            Task::Tau => tau::mark(&context),
            Task::Product => product::mark(&context),
            Task::Run => run::mark(&context, &attempt.run),
            Task::Repair => repair::mark(&context, &attempt.text),
            Task::Comply => comply::mark(&context, &attempt.text),
        };
        marked.unwrap_or_else(Marked::undecided)
    }

    /// Our own answer. An error is a sentence on why there is none. `None` is a repair that may exist, but that our
    /// fixes do not find.
    pub fn solution(&self) -> Result<Option<Attempt>, String> {
        let context = self.session.context(&self.state, &|_| ());
        let mut attempt = Attempt::default();
        match self.task {
            Task::Predict => {
                attempt.verdict = Some(
                    self.session
                        .hook(&self.session.analysis)
                        .ok_or(predict::NO_VERDICT)?,
                );
                attempt.picked = predict::solution(&context)?;
                attempt.in_part = true;
            }
            Task::Project => attempt.text = project::solution(&context)?,
            Task::Comply => attempt.text = comply::solution(&context)?,
            Task::Tau => attempt.picked = tau::solution(&context)?,
            Task::Product => attempt.picked = product::solution(&context)?,
            Task::Run => attempt.run = run::solution(&context)?,
            Task::Repair => match repair::solution(&context)? {
                Some(text) => attempt.text = text,
                None => return Ok(None),
            },
        }
        Ok(Some(attempt))
    }
}

/// The automaton that a student starts a `comply` task from. The page has only the task's text.
#[cfg(any(test, feature = "web"))]
pub fn first_automaton(text: &str, state: &State) -> Option<String> {
    let session = Session::read(text, state, 0).ok()?;
    let starter = comply::starter(&session.context(state, &|_| ()));
    Some(starter.ok()?.to_owned())
}
