//! What Tab completes: a command, a file after `:load`, or else a keyword or a name in scope.

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::request::{self, COMMANDS};

#[derive(Default)]
pub struct Completion {
    pub words: Vec<String>,
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let (start, mut words): (_, Vec<&str>) = match before.split_once(' ') {
            Some((first, _)) if request::command(first) == Some(":load") => {
                return complete_file(first.len() + 1, before);
            }
            None if before.starts_with(':') => (0, COMMANDS.into()),
            _ => {
                let is_letter = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '\'');
                let start = before.trim_end_matches(is_letter).len();
                (start, self.words.iter().map(String::as_str).collect())
            }
        };
        words.retain(|word| word.starts_with(&before[start..]));
        words.sort_unstable();
        words.dedup();
        let pair = |word: &str| Pair { display: word.into(), replacement: word.into() };
        Ok((start, words.into_iter().map(pair).collect()))
    }
}

/// `:load` takes the rest of its line as it is. Inside quotes, the editor escapes no space either.
fn complete_file(start: usize, before: &str) -> rustyline::Result<(usize, Vec<Pair>)> {
    let name = before[start..].trim_start_matches([' ', '"', '\'']);
    let quoted = format!("\"{name}");
    let (_, files) = FilenameCompleter::new().complete_path(&quoted, quoted.len())?;
    Ok((before.len() - name.len(), files))
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}
impl Validator for Completion {}
impl Helper for Completion {}
