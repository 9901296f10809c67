//! `apsc difftest`: choose the programs, show progress, and report and save what is found.

mod args;
pub mod implementation;
pub mod progress;

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::{fs, thread};

use crate::cli::failure::{self, Failure, Outcome, quoted};
use crate::cli::input;
use crate::cli::output::{self, Mode};
use crate::front::Language;
use crate::host::process::Ending;
use crate::host::signals;
use crate::internal::InternalError;
use crate::testing::difftest::{
    self, Difference, Obstacle, Plan, Progress, Stress, Tally, Topic, Verdict,
};
use crate::text::source::Source;
pub use args::Args;
use progress::ProgressLine;

/// More than any generated APS program takes. A Fun term that takes more is taken to be endless.
const STEPS_OF_GENERATED: u64 = 50_000;

pub fn run(args: Args) -> Outcome {
    let first_seed = args.seed.unwrap_or_else(|| fastrand::u64(..1_000_000_000));
    if args.print {
        return print_programs(&args, first_seed);
    }
    let plan = args.plan()?;
    signals::set_on_stop(&plan.interrupted);
    let mut tally = Tally::default();
    let outcome = test(&args, plan, first_seed, &mut tally);
    if matches!(outcome, Ok(()) | Err(Failure::Interrupted)) {
        let seed = args.files.is_empty().then_some(first_seed);
        say(&summary(&tally, seed, args.statistics))?;
    }
    outcome?;
    if tally.differed > 0 || tally.agreed == 0 { Err(Failure::Refused) } else { Ok(()) }
}

fn test(args: &Args, mut plan: Plan, first_seed: u64, tally: &mut Tally) -> Outcome {
    for implementation in args.yours.all() {
        let first_file = args.files.first().map(|file| Source::new(file.to_string_lossy(), ""));
        let language = first_file.map(|file| Language::of(&file)).filter(|&it| it != Language::Aps);
        let habits = implementation
            .probe(language.unwrap_or(args.language()), &plan)
            .map_err(|obstacle| stopped(obstacle, "a first program"))?;
        for note in habits.notes.iter().chain(&habits.problem) {
            say(&format!("{}\n\n", note.trim_end()))?;
        }
        (plan.subjects, plan.run_time) = (vec![habits.subject], habits.run_time);
    }
    if !args.files.is_empty() {
        return test_files(args, &plan, tally);
    }
    test_generated(args, &Plan { steps: STEPS_OF_GENERATED, ..plan }, first_seed, tally)
}

fn print_programs(args: &Args, first_seed: u64) -> Outcome {
    let programs = args.programs();
    (0..args.count).try_for_each(|number| {
        let gap = if number > 0 { "\n" } else { "" };
        output::print(format!("{gap}{}", programs.text(first_seed.wrapping_add(number))?))
    })
}

/// Stops at the first difference, since the next ones would mostly be the same bug again.
fn test_generated(args: &Args, plan: &Plan, first_seed: u64, tally: &mut Tally) -> Outcome {
    let programs = args.programs();
    let seed = |number| first_seed.wrapping_add(number);
    let trial = |number| {
        let seed = seed(number);
        let name = format!("difftest-{seed}.{}", input::extension(programs.language));
        let stress = Stress {
            collector: plan.stress.collector || seed % 10 == 0,
            limits: plan.stress.limits || seed % 4 == 0,
        };
        let plan = Plan { stress, ..plan.clone() };
        difftest::trial(&Source::new(name, programs.text(seed)?), &plan)
    };
    let label = |number| format!("the program of seed {}", seed(number));
    let mut found = None;
    watch(args, plan, args.count, trial, label, |number, verdict| {
        tally.add(&verdict);
        let Verdict::Differed(difference) = verdict else { return Ok(ControlFlow::Continue(())) };
        found = Some((number, difference));
        Ok(ControlFlow::Break(()))
    })?;
    let Some((number, difference)) = found else { return Ok(()) };
    confirm(&difference, plan, &label(number))?;
    report(args, plan, &label(number), &difference, Path::new(difference.source.name()))?;
    say(&format!("To try that program alone, add `--seed {} --count 1`.\n", seed(number)))
}

/// Copies of a command that share a file fail when they run at once, through no bug of their own.
fn confirm(difference: &Difference, plan: &Plan, program: &str) -> Outcome {
    if difference.subject.command().is_none() || difference.found.ending == Ending::Hang {
        return Ok(());
    }
    match difftest::trial(&difference.source, plan).map_err(|it| stopped(it, program))? {
        Verdict::Differed(_) => Ok(()),
        _ => Err(Failure::Usage(format!(
            "your command gave two different answers on {program}; if it writes to a fixed file, add `--jobs 1`"
        ))),
    }
}

fn test_files(args: &Args, plan: &Plan, tally: &mut Tally) -> Outcome {
    let files = input::expand_folders(&args.files)?;
    let sources = files.iter().map(|file| args.flags.read(file)).collect::<Outcome<Vec<_>>>()?;
    let trial = |number| difftest::trial(&sources[number as usize], plan);
    let label = |number| quoted(Path::new(sources[number as usize].name()));
    watch(args, plan, files.len() as u64, trial, label, |number, verdict| {
        tally.add(&verdict);
        match verdict {
            Verdict::Agreed(_) => {}
            Verdict::Skipped(reason) => say(&format!("Skipped {}: {reason}.\n", label(number)))?,
            Verdict::Differed(difference) => {
                let stem = files[number as usize].file_stem().filter(|&stem| stem != "-");
                let stem = stem.map_or("stdin".into(), |stem| stem.to_string_lossy());
                let extension = input::extension(Language::of(&difference.source));
                let name = format!("difftest-{stem}.{extension}");
                report(args, plan, &label(number), &difference, Path::new(&name))?;
            }
        }
        Ok(ControlFlow::Continue(()))
    })
}

/// Runs a campaign under a progress line, and hands each verdict to `handle`.
fn watch(
    args: &Args,
    plan: &Plan,
    count: u64,
    trial: impl Fn(u64) -> Result<Verdict, Obstacle> + Sync,
    label: impl Fn(u64) -> String,
    mut handle: impl FnMut(u64, Verdict) -> Outcome<ControlFlow<()>>,
) -> Outcome {
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let mut line = ProgressLine::new(count);
    let flow = difftest::campaign(count, jobs.min(count as usize), trial, |progress| {
        let flow = match progress {
            _ if plan.is_interrupted() => Err(Failure::Interrupted),
            Progress::Waiting(number, time) => {
                line.waiting(number, &label(number), time);
                Ok(ControlFlow::Continue(()))
            }
            Progress::Result(number, Err(obstacle)) => Err(stopped(obstacle, &label(number))),
            Progress::Result(number, Ok(verdict)) => {
                match verdict {
                    Verdict::Agreed(_) => line.advance(number + 1),
                    _ => line.clear(),
                }
                handle(number, verdict)
            }
        };
        flow.map_or_else(|failure| ControlFlow::Break(Err(failure)), |flow| flow.map_break(Ok))
    });
    line.clear();
    flow.break_value().unwrap_or(Ok(()))
}

pub fn stopped(obstacle: Obstacle, program: &str) -> Failure {
    match obstacle {
        Obstacle::Interrupted => Failure::Interrupted,
        Obstacle::Internal(bug) => InternalError::new(format!("on {program}: {bug}")).into(),
        Obstacle::CannotRun(what, cause) => {
            Failure::Usage(format!("cannot run {what}: {}", failure::plain_cause(&cause)))
        }
    }
}

/// Shrinks a program that shows a difference, prints it with both results, and saves it.
fn report(
    args: &Args,
    plan: &Plan,
    program: &str,
    difference: &Difference,
    name: &Path,
) -> Outcome {
    say(&format!(
        "Found a difference on {program}{}. Shrinking it...\n\n",
        difference.conditions()
    ))?;
    let shrunk = difftest::reduce(difference, &name.to_string_lossy(), plan);
    let difference = shrunk.as_ref().unwrap_or(difference);
    say(&difftest::report::describe(difference, args.flags.messages.colours(io::stdout())))?;

    let text = difference.source.text().as_bytes();
    fs::create_dir_all(&args.save).map_err(|cause| Failure::file("create", &args.save, &cause))?;
    let path = free_path(&args.save.join(name), text);
    output::write(&path, text, Mode::Data)?;
    say(&format!("\nSaved as {}.\n", quoted(path.strip_prefix(".").unwrap_or(&path))))?;
    if plan.is_interrupted() { Err(Failure::Interrupted) } else { Ok(()) }
}

/// An earlier finding of that name may have been edited since, so it is never replaced.
fn free_path(wanted: &Path, text: &[u8]) -> PathBuf {
    let extension = wanted.extension().unwrap_or_default();
    let numbered =
        (2..).map(|n| wanted.with_extension(n.to_string()).with_added_extension(extension));
    let is_free = |path: &PathBuf| {
        path.symlink_metadata().is_err()
            || path.is_file() && fs::read(path).is_ok_and(|old| old == text)
    };
    std::iter::once(wanted.into()).chain(numbered).find(is_free).unwrap_or_default()
}

fn summary(tally: &Tally, first_seed: Option<u64>, statistics: bool) -> String {
    let mut text = String::new();
    for (topic, heading) in
        [(Topic::Ending, "Runs that ended in"), (Topic::Pass, "Compilations changed by")]
    {
        let events = tally.events.iter().filter(|((of, _), _)| statistics && *of == topic);
        let rows: String =
            events.map(|((_, name), count)| format!("{count:>9}  {name}\n")).collect();
        if !rows.is_empty() {
            text += &format!("{heading}:\n{rows}");
        }
    }
    let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    text += &format!("{} compared", counted(tally.agreed + tally.differed, "program"));
    text.extend(first_seed.map(|seed| format!(" from seed {seed}")));
    text.extend((tally.skipped > 0).then(|| format!(", {} skipped", tally.skipped)));
    match tally.differed {
        0 => text + ": no difference.\n",
        count => format!("{text}: {}.\n", counted(count, "difference")),
    }
}

/// Prints part of the report. The exit status must give the verdict even if nobody is reading.
pub fn say(text: &str) -> Outcome {
    match output::print(text) {
        Err(Failure::OutputClosed) => Ok(()),
        outcome => outcome,
    }
}
