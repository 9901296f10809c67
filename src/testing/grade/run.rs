//! Running a command on many programs, without blaming it for a busy machine or for its own copies.
//!
//! Programs run several at once. Every wrong answer that will be reported is then tried again
//! alone. If it changes, the whole stage is run again with more time, or one program at a time.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use super::blame::{self, Ruling};
use super::checklist::Check;
use super::{Event, Request, Status, Watcher};
use crate::host::process::{Behaviour, Ending};
use crate::testing::difftest::{Obstacle, Plan, Progress, Subject, campaign};

pub struct Runner {
    /// With one subject.
    pub plan: Plan,
    pub jobs: usize,
    may_wait_longer: bool,
}

pub struct Run {
    /// `None` if it was not run, because it would hang like an earlier one.
    pub behaviour: Option<Behaviour>,
    pub is_wrong: bool,
}

impl Run {
    const SKIPPED: Self = Self { behaviour: None, is_wrong: true };

    fn hangs(&self) -> bool {
        self.behaviour.as_ref().is_some_and(|behaviour| behaviour.ending == Ending::Hang)
    }
}

impl Runner {
    pub fn new(subject: Subject, plan: Plan, request: &Request) -> Self {
        let plan = Plan { subjects: vec![subject], ..plan };
        Self { plan, jobs: request.jobs, may_wait_longer: request.timeout.is_none() }
    }

    pub fn subject(&self) -> &Subject {
        &self.plan.subjects[0]
    }

    pub fn checklist(
        &mut self,
        checks: &[Check],
        watch: Watcher<'_>,
    ) -> Result<(Vec<Run>, Vec<Ruling>), Obstacle> {
        loop {
            watch(Event::Stage(
                &format!("Checking {}", self.subject().name()),
                checks.len() as u64,
            ));
            let mut runs = self.run_all(checks, watch)?;
            let rulings = self.rule(checks, &mut runs)?;
            let unrepeated = self.first_unrepeated(checks, &runs, &rulings)?;
            if !unrepeated.is_some_and(|run| self.take_more_care(run.hangs())) {
                return Ok((runs, rulings));
            }
        }
    }

    /// Skipping a check is only a guess that it would hang. So one that no failure blocks is run
    /// after all, and nobody is blamed for what was not seen.
    fn rule(&self, checks: &[Check], runs: &mut [Run]) -> Result<Vec<Ruling>, Obstacle> {
        loop {
            let rulings = blame::rule(checks, &Vec::from_iter(runs.iter().map(|run| run.is_wrong)));
            let is_unseen = |&index: &usize| {
                runs[index].behaviour.is_none() && rulings[index].status != Status::Blocked
            };
            match (0..checks.len()).find(is_unseen).filter(|_| self.subject().command().is_some()) {
                Some(index) => runs[index] = self.run(&checks[index], &self.plan)?,
                None => return Ok(rulings),
            }
        }
    }

    /// After a wrong answer that did not come again. Tells whether anything is left to change.
    pub fn take_more_care(&mut self, was_hang: bool) -> bool {
        if was_hang && std::mem::take(&mut self.may_wait_longer) {
            self.plan.timeout *= 4;
            return true;
        }
        std::mem::replace(&mut self.jobs, 1) > 1
    }

    /// The plan for trying a program again, alone.
    pub fn plan_to_confirm(&self) -> Plan {
        let timeout = if self.may_wait_longer { 2 * self.plan.timeout } else { self.plan.timeout };
        Plan { timeout, ..self.plan.clone() }
    }

    fn run_all(&self, checks: &[Check], watch: Watcher<'_>) -> Result<Vec<Run>, Obstacle> {
        let hung = Mutex::new(Vec::new());
        let hung = || hung.lock().unwrap_or_else(PoisonError::into_inner);
        let run = |index: u64| {
            let is_skipped = would_hang(checks, index as usize, &hung());
            if is_skipped {
                Ok(Run::SKIPPED)
            } else {
                self.run(&checks[index as usize], &self.plan)
            }
        };
        let mut runs = Vec::new();
        let flow = campaign(checks.len() as u64, self.jobs, run, |progress| {
            match progress {
                Progress::Result(_, Err(obstacle)) => return ControlFlow::Break(obstacle),
                // A thread may have been too early to know, and the report must not depend on that.
                Progress::Result(..) if would_hang(checks, runs.len(), &hung()) => {
                    runs.push(Run::SKIPPED)
                }
                Progress::Result(_, Ok(run)) => {
                    hung().extend(run.hangs().then_some(runs.len()));
                    runs.push(run);
                }
                Progress::Waiting(..) => {}
            }
            watch(Event::Done(runs.len() as u64));
            ControlFlow::Continue(())
        });
        flow.break_value().map_or(Ok(runs), Err)
    }

    fn run(&self, check: &Check, plan: &Plan) -> Result<Run, Obstacle> {
        let Some(command) = self.subject().command() else { return Ok(Run::SKIPPED) };
        let behaviour = command.run(&check.source, 0, plan)?;
        let is_wrong = !check.expectation.is_met_by(self.subject(), &behaviour);
        Ok(Run { behaviour: Some(behaviour), is_wrong })
    }

    /// The first wrong answer that is to be reported, but does not come again.
    fn first_unrepeated<'a>(
        &self,
        checks: &[Check],
        runs: &'a [Run],
        rulings: &[Ruling],
    ) -> Result<Option<&'a Run>, Obstacle> {
        let plan = self.plan_to_confirm();
        for ((check, run), ruling) in checks.iter().zip(runs).zip(rulings) {
            if matches!(ruling.status, Status::Fail | Status::Disputed)
                && !self.run(check, &plan)?.is_wrong
            {
                return Ok(Some(run));
            }
        }
        Ok(None)
    }
}

/// Whether a check needs one that hung, or uses what that one was the first to use. After many
/// hangs, it is enough that it uses what any of them is about.
fn would_hang(checks: &[Check], index: usize, hung: &[usize]) -> bool {
    const MANY_HANGS: usize = 6;
    let check = &checks[index];
    hung.iter().filter(|&&earlier| !checks[earlier].is_disputed).any(|&earlier| {
        let (features, first_user) = blame::newest_features(checks, earlier);
        let is_telling = first_user == earlier || hung.len() >= MANY_HANGS;
        check.needs.contains(&earlier)
            || is_telling && features.iter().all(|feature| check.features.contains(feature))
    })
}
