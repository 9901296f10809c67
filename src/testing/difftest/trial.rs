//! One program, tried on the reference and on each subject.

use std::time::{Duration, Instant};

use super::habits::{VerdictFormat, integers};
use super::subject::{self, Subject, UserCommand};
use super::{Obstacle, Plan, Stress};
use crate::compiler::{self, Options};
use crate::fault::Fault;
use crate::front::{self, Program};
use crate::host::guard;
use crate::host::process::{Behaviour, Ending};
use crate::settings::Settings;
use crate::testing::constructs::{self, Construct};
use crate::testing::reference::{self, Typing};
use crate::text::source::Source;

pub enum Verdict {
    /// With what happened or not on the way, for the statistics.
    Agreed(Vec<(Topic, &'static str, bool)>),
    /// The program can show nothing, for this reason.
    Skipped(&'static str),
    Differed(Box<Difference>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// How the reference ended.
    Ending,
    /// Whether a pass of the optimiser changed the program.
    Pass,
}

pub struct Difference {
    pub source: Source,
    pub settings: Settings,
    pub subject: Subject,
    pub stress: Stress,
    pub expected: Expected,
    pub found: Behaviour,
    /// How long the subject took.
    pub duration: Duration,
}

pub enum Expected {
    Run(Behaviour),
    Typing(Typing),
}

impl Difference {
    /// The plan that tries only the subject and the settings of this difference.
    pub fn plan_to_repeat(&self, plan: &Plan) -> Plan {
        Plan {
            subjects: vec![self.subject.clone()],
            settings: vec![self.settings],
            stress: self.stress,
            ..plan.clone()
        }
    }

    /// Whether an evaluator printed too few values, all of them right.
    pub(super) fn stops_early(&self) -> bool {
        let (Subject::Evaluator(_, format), Expected::Run(expected)) =
            (&self.subject, &self.expected)
        else {
            return false;
        };
        format.visible(&integers(&expected.stdout)).starts_with(&format.values(&self.found))
    }

    /// Whether the subject may just have taken the other reading of a rule that has two.
    fn is_disputed(&self) -> bool {
        let has_vector_variable = || {
            constructs::used_by(&self.source, self.settings).contains(&Construct::VectorVariables)
        };
        match &self.expected {
            _ if !matches!(self.found.ending, Ending::Exit(_)) => false,
            Expected::Run(_) => self.stops_early() && has_vector_variable(),
            Expected::Typing(Typing::WellTyped) => has_vector_variable(),
            Expected::Typing(Typing::BreaksOneRule(error) | Typing::Refused(error)) => {
                reference::is_disputed(error, self.settings)
            }
        }
    }
}

pub fn trial(source: &Source, plan: &Plan) -> Result<Verdict, Obstacle> {
    let mut verdict = Verdict::Skipped("there is nothing to compare");
    for &settings in &plan.settings {
        let trial = Trial { source, settings, plan };
        let next = match &plan.subjects[..] {
            [typer @ Subject::Typer(command, verdict)] => {
                trial.compare_typing(typer, command, verdict)?
            }
            _ => trial.compare_runs()?,
        };
        match (&mut verdict, next) {
            (_, differed @ Verdict::Differed(_)) => return Ok(differed),
            (Verdict::Agreed(events), Verdict::Agreed(more)) => events.extend(more),
            (Verdict::Agreed(_), Verdict::Skipped(_)) => {}
            (_, next) => verdict = next,
        }
        if front::Language::of(source) == front::Language::Aps {
            break;
        }
    }
    Ok(verdict)
}

struct Trial<'a> {
    source: &'a Source,
    settings: Settings,
    plan: &'a Plan,
}

impl Trial<'_> {
    fn compare_runs(&self) -> Result<Verdict, Obstacle> {
        let Self { source, settings, plan } = *self;
        let Some(program) = front::verdict(source, settings).program else {
            return Ok(Verdict::Skipped("apsc refuses it"));
        };
        let course_only = matches!(plan.subjects[..], [Subject::Evaluator(..)]);
        let limits = reference::limits(plan.steps, course_only);
        let (expected, fault) = match reference::interpret(source, &program, settings, limits) {
            Ok(result) => result,
            Err(reason) => return Ok(Verdict::Skipped(reason)),
        };
        let mut events = vec![(Topic::Ending, fault.map_or("success", Fault::kind), true)];
        for subject in &plan.subjects {
            let start = Instant::now();
            let (found, agrees) = match subject {
                Subject::Compiler { target, optimise, cpu } => {
                    let options = Options {
                        optimise: *optimise,
                        cpu: *cpu,
                        stress_collector: plan.stress.collector,
                        stress_limits: plan.stress.limits,
                        verify: true,
                        ..Options::new(settings, *target)
                    };
                    let found = self.compile_and_run(&program, &options, &expected, &mut events)?;
                    let agrees = is_same_run(&expected, fault, &found);
                    (found, agrees)
                }
                Subject::Evaluator(command, format) => {
                    let found = command.run(source, expected.stdout.len(), plan)?;
                    let agrees = format.shows(&integers(&expected.stdout), &found);
                    (found, agrees)
                }
                Subject::Typer(..) => continue,
            };
            if !agrees {
                return Ok(self.differed(subject, Expected::Run(expected), found, start));
            }
        }
        Ok(Verdict::Agreed(events))
    }

    fn compile_and_run(
        &self,
        program: &Program,
        options: &Options,
        expected: &Behaviour,
        events: &mut Vec<(Topic, &'static str, bool)>,
    ) -> Result<Behaviour, Obstacle> {
        match guard::catch_panic(|| compiler::compile(self.source, program, options)).flatten() {
            Ok(compiled) => {
                let passes = compiled.passes.into_iter().filter(|_| options.optimise);
                events.extend(passes.map(|(pass, fired)| (Topic::Pass, pass, fired)));
                subject::run_executable(
                    &compiled.bytes,
                    options.target,
                    expected.stdout.len(),
                    self.plan,
                )
            }
            Err(bug) => {
                let stderr = bug.to_string().into();
                Ok(Behaviour { stdout: Vec::new(), stderr, ending: Ending::NotCompiled })
            }
        }
    }

    fn compare_typing(
        &self,
        subject: &Subject,
        command: &UserCommand,
        verdict: &VerdictFormat,
    ) -> Result<Verdict, Obstacle> {
        let typing = reference::typing(self.source, self.settings);
        let is_accepted = matches!(typing, Typing::WellTyped);
        let start = Instant::now();
        let found = command.run(self.source, 0, self.plan)?;
        if verdict.accepts(&found) != Some(is_accepted) {
            return Ok(self.differed(subject, Expected::Typing(typing), found, start));
        }
        let ending = if is_accepted { "accepted" } else { "refused" };
        Ok(Verdict::Agreed(vec![(Topic::Ending, ending, true)]))
    }

    fn differed(
        &self,
        subject: &Subject,
        expected: Expected,
        found: Behaviour,
        start: Instant,
    ) -> Verdict {
        let difference = Difference {
            source: self.source.clone(),
            settings: self.settings,
            subject: subject.clone(),
            stress: self.plan.stress,
            expected,
            found,
            duration: start.elapsed(),
        };
        if difference.is_disputed() {
            return Verdict::Skipped("the course's rules can be read in two ways on it");
        }
        Verdict::Differed(Box::new(difference))
    }
}

/// Everything must be the same, except when the interpreter ran out of stack or of memory. The
/// compiled program may then give out sooner, later or not at all, but has printed the same so far.
fn is_same_run(expected: &Behaviour, fault: Option<Fault>, found: &Behaviour) -> bool {
    const EXHAUSTION: [Fault; 2] = [Fault::StackOverflow, Fault::OutOfMemory];
    if !fault.is_some_and(|fault| EXHAUSTION.contains(&fault)) {
        return expected == found;
    }
    let report = String::from_utf8_lossy(&found.stderr);
    let is_exhausted = EXHAUSTION.iter().any(|fault| report.contains(fault.kind()));
    (found.ending == Ending::Exit(0) || found.ending == expected.ending)
        && (found.stdout.starts_with(&expected.stdout)
            || is_exhausted && expected.stdout.starts_with(&found.stdout))
}
