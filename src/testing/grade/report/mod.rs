//! The report, for a person, a program or a spreadsheet.

mod text;

use serde::Serialize;
use serde_json::json;

use super::{CheckResult, Graded, Status};
use crate::front::Language;
use crate::internal::InternalError;
use crate::settings::Settings;

pub struct Report {
    /// Whose work this is.
    pub label: String,
    pub language: Language,
    pub settings: Settings,
    pub parts: Vec<Graded>,
}

/// How many checks have each status. A disputed check costs nothing, so it earns its point.
#[derive(Default, Serialize)]
struct Score {
    points: usize,
    total: usize,
    pass: usize,
    fail: usize,
    blocked: usize,
    disputed: usize,
}

impl Score {
    fn of<'a>(results: impl IntoIterator<Item = &'a CheckResult>) -> Self {
        let mut score = Self::default();
        for result in results {
            *match result.status {
                Status::Pass => &mut score.pass,
                Status::Fail => &mut score.fail,
                Status::Blocked => &mut score.blocked,
                Status::Disputed => &mut score.disputed,
            } += 1;
            score.total += 1;
        }
        Self { points: score.pass + score.disputed, ..score }
    }
}

impl Report {
    fn results(&self) -> impl Iterator<Item = &CheckResult> {
        self.parts.iter().flat_map(|part| &part.results)
    }

    pub fn has_failure(&self) -> bool {
        self.results().any(|result| result.status == Status::Fail)
    }

    pub fn to_json(&self) -> Result<String, InternalError> {
        let is_aps = self.language == Language::Aps;
        let Settings { level, edition, semantics, .. } = self.settings;
        let report = json!({
            "label": self.label,
            "level": level.filter(|_| is_aps).map(|level| level.to_string()),
            "edition": edition.filter(|_| is_aps).map(|edition| edition.to_string()),
            "semantics": (!is_aps).then(|| semantics.to_string()),
            "notes": Vec::from_iter(self.parts.iter().flat_map(|part| &part.notes)),
            "problems": Vec::from_iter(self.parts.iter().flat_map(|part| &part.problem)),
            "score": Score::of(self.results()),
            "checks": Vec::from_iter(self.results()),
        });
        Ok(serde_json::to_string_pretty(&report)? + "\n")
    }

    /// One line for each check, so that the reports of a class can be joined.
    pub fn to_csv(&self) -> Result<Vec<u8>, InternalError> {
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record([
            "label",
            "part",
            "name",
            "rule",
            "status",
            "points",
            "program",
            "expected",
            "found",
            "stdout",
            "stderr",
            "cause",
            "blocked_by",
        ])?;
        for result in self.results() {
            let found = result.found.as_ref();
            let [answer, stdout, stderr] =
                found.map_or([""; 3], |it| [&it.answer, &it.stdout, &it.stderr]);
            let row = [
                &self.label,
                result.part.name(),
                &result.name,
                result.rule,
                result.status.name(),
                &Score::of([result]).points.to_string(),
                &result.program,
                &result.expected,
                answer,
                stdout,
                stderr,
                result.cause.as_deref().unwrap_or_default(),
                result.blocked_by.as_deref().unwrap_or_default(),
            ];
            table.write_record(row.map(plain_cell))?;
        }
        Ok(table.into_inner().map_err(|error| error.into_error())?)
    }
}

impl Status {
    fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Blocked => "blocked",
            Self::Disputed => "disputed",
        }
    }
}

/// A cell on one line, which no spreadsheet takes for a formula. In many countries a spreadsheet
/// splits lines at `;`, so a cell may start there too.
fn plain_cell(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let guard = |piece: &str| {
        let is_formula = piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{piece}", if is_formula { "'" } else { "" })
    };
    line.split(';').map(guard).collect::<Vec<_>>().join(";")
}
