//! The report for a person: for each command a table by rule and its failures, and then the score.

use std::fmt::Write;

use super::{Report, Score};
use crate::front::{self, Language};
use crate::testing::difftest::habits;
use crate::testing::grade::{CheckResult, Graded, Part, Status, generated};

const BOLD: &str = "1";
const RED: &str = "1;31";
const GREEN: &str = "32";
const YELLOW: &str = "33";

/// A longer program is shown in the standard layout, and not on its one line.
const MAX_LINE: usize = 90;

struct Page {
    text: String,
    colour: bool,
    language: Language,
}

impl Report {
    pub fn to_text(&self, colour: bool) -> String {
        let mut page = Page { text: String::new(), colour, language: self.language };
        for part in &self.parts {
            page.line(&page.styled(BOLD, &format!("{}, {}", title(part.part), self.course())));
            page.line("");
            page.part(part);
        }
        for part in &self.parts {
            page.line(&format!("{}: {}", title(part.part), summary(&Score::of(&part.results))));
        }
        let Score { points, total, .. } = Score::of(self.results());
        page.line(&page.styled(BOLD, &format!("Score: {points}/{total}")));
        page.text
    }

    fn course(&self) -> String {
        match (self.language, self.settings.level, self.settings.edition) {
            (Language::Aps, Some(level), Some(year)) => format!("level {level}, edition {year}"),
            (Language::Aps, Some(level), None) => format!("level {level}, any edition"),
            _ => format!("semantics {}", self.settings.semantics),
        }
    }
}

impl Page {
    fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{}", line.trim_end());
    }

    fn indented(&mut self, margin: usize, text: &str) {
        text.lines().for_each(|line| self.line(&format!("{:margin$}{line}", "")));
    }

    fn styled(&self, style: &str, text: &str) -> String {
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.into() }
    }

    fn part(&mut self, graded: &Graded) {
        for note in graded.notes.iter().chain(&graded.problem) {
            self.line(note);
            self.line("");
        }
        if graded.problem.is_some() {
            return;
        }
        self.table(&graded.results);
        for status in [Status::Fail, Status::Disputed] {
            for result in graded.results.iter().filter(|result| result.status == status) {
                self.details(result, &graded.results);
            }
        }
    }

    fn table(&mut self, results: &[CheckResult]) {
        let mut rules: Vec<_> = results.iter().map(|result| result.rule).collect();
        rules.sort_by_key(|&rule| (rule == generated::NAME, rule));
        rules.dedup();
        self.line("  Rule         Score");
        for rule in rules {
            let score = Score::of(results.iter().filter(|result| result.rule == rule));
            let remark = match score {
                Score { fail: 1.., .. } => self.styled(RED, &remarks(&score)),
                _ if score.pass < score.total => self.styled(YELLOW, &remarks(&score)),
                _ => self.styled(GREEN, "ok"),
            };
            let points = format!("{}/{}", score.points, score.total);
            self.line(&format!("  {rule:<11}{points:>7}  {remark}"));
        }
        self.line("");
    }

    fn details(&mut self, result: &CheckResult, all: &[CheckResult]) {
        let is_failure = result.status == Status::Fail;
        let (style, heading) = if is_failure { (RED, "FAIL") } else { (YELLOW, "DISPUTED") };
        self.line(&format!("{} {} ({})", self.styled(style, heading), result.name, result.rule));
        self.indented(4, &self.readable(&result.program));
        self.line(&format!("  expected: {}", result.expected));
        if let Some(found) = &result.found {
            self.line(&format!("  yours:    {}", found.answer));
            self.field("stdout", if found.stdout.is_empty() { "(empty)" } else { &found.stdout });
            self.field("stderr", if found.stderr.is_empty() { "(empty)" } else { &found.stderr });
        }
        self.field(
            if is_failure { "cause" } else { "why" },
            result.cause.as_deref().unwrap_or_default(),
        );
        match all.iter().filter(|other| other.blocked_by.as_ref() == Some(&result.name)).count() {
            0 => {}
            1 => self.field("blocks", "1 other check"),
            count => self.field("blocks", &format!("{count} other checks")),
        }
        self.line("");
    }

    fn field(&mut self, name: &str, value: &str) {
        let (first, rest) = value.split_once('\n').unwrap_or((value, ""));
        self.line(&format!("  {:<10}{first}", format!("{name}:")));
        self.indented(12, rest);
    }

    fn readable(&self, program: &str) -> String {
        let is_too_long = program.lines().any(|line| line.len() > MAX_LINE);
        let formatted = is_too_long.then(|| front::format(&habits::source(program, self.language)));
        formatted.and_then(Result::ok).unwrap_or_else(|| program.into())
    }
}

fn title(part: Part) -> &'static str {
    match part {
        Part::Evaluator => "Evaluator",
        Part::Typer => "Type checker",
    }
}

fn remarks(score: &Score) -> String {
    let counts = [(score.fail, "failed"), (score.blocked, "blocked"), (score.disputed, "disputed")];
    let remarks = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, word)| format!("{count} {word}"));
    remarks.collect::<Vec<_>>().join(", ")
}

fn summary(score: &Score) -> String {
    match score.pass == score.total {
        true => format!("all {} checks passed", score.total),
        false => format!("{} passed, {}", score.pass, remarks(score)),
    }
}
