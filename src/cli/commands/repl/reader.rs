//! Lines of input: from a line editor with a history on a terminal, and as they come from a pipe.

use std::collections::VecDeque;
use std::fs;
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Completion;
use crate::cli::failure::{Failure, Outcome, plain_cause};
use crate::cli::input;
use crate::front::Language;
use crate::host;
use crate::text::source::{MAX_BYTES, Source};

const MAX_HISTORY: usize = 1000;

pub enum Line {
    Text(String),
    /// Ctrl-C at the prompt.
    Cancelled,
    End,
}

pub struct Reader {
    language: Language,
    terminal: Option<Terminal>,
    /// The lines that came with the last one, as those of a pasted text do.
    waiting: VecDeque<String>,
}

struct Terminal {
    editor: Editor<Completion, FileHistory>,
    history_file: Option<PathBuf>,
    /// The lines of the current request, which the history keeps as one.
    request: Vec<String>,
}

impl Reader {
    pub fn new(language: Language) -> Self {
        let terminal = io::stdin().is_terminal().then(|| Terminal::open(language)).flatten();
        Self { language, terminal, waiting: VecDeque::new() }
    }

    pub fn is_interactive(&self) -> bool {
        self.terminal.is_some()
    }

    /// Starts a request. `words` gives what Tab may complete.
    pub fn first_line(&mut self, words: impl FnOnce() -> Vec<String>) -> Outcome<Line> {
        if let Some(terminal) = &mut self.terminal {
            terminal.request.clear();
            if self.waiting.is_empty() {
                terminal.editor.set_helper(Some(Completion { words: words() }));
            }
        }
        self.line(&format!("{}> ", input::extension(self.language)))
    }

    pub fn next_line(&mut self) -> Outcome<Line> {
        self.line("...  ")
    }

    /// Adds the lines since the first to the history.
    pub fn remember(&mut self) {
        let Some(Terminal { editor, history_file, request }) = &mut self.terminal else { return };
        // A history that cannot be saved still serves this session.
        if let (Ok(true), Some(file)) = (editor.add_history_entry(request.join("\n")), history_file)
        {
            let _ = editor.append_history(file);
        }
    }

    fn line(&mut self, prompt: &str) -> Outcome<Line> {
        if self.waiting.is_empty() {
            let read = match &mut self.terminal {
                Some(terminal) => terminal.read(prompt)?,
                None => read_from_pipe()?,
            };
            let Line::Text(text) = read else { return Ok(read) };
            self.waiting = text.lines().map(String::from).collect();
        }
        let line = self.waiting.pop_front().unwrap_or_default();
        self.terminal.iter_mut().for_each(|terminal| terminal.request.push(line.clone()));
        Ok(Line::Text(line))
    }
}

impl Terminal {
    fn open(language: Language) -> Option<Self> {
        let config = Config::builder().completion_type(CompletionType::List);
        let mut editor =
            Editor::with_config(config.max_history_size(MAX_HISTORY).ok()?.build()).ok()?;
        let folder = host::state_folder().map(|folder| folder.join("apsc"));
        let history_file = folder
            .filter(|folder| fs::create_dir_all(folder).is_ok())
            .map(|folder| folder.join(format!("{}-history", input::extension(language))));
        if let Some(file) = &history_file {
            // The first time, there is none.
            let _ = editor.load_history(file);
        }
        Some(Self { editor, history_file, request: Vec::new() })
    }

    fn read(&mut self, prompt: &str) -> Outcome<Line> {
        match self.editor.readline(prompt) {
            Ok(text) => Ok(Line::Text(text)),
            Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            // A key that sends no UTF-8 loses its line, and not the session.
            Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                unreadable(&cause).report();
                Ok(Line::Cancelled)
            }
            Err(other) => Err(unreadable(&io::Error::other(other))),
        }
    }
}

fn read_from_pipe() -> Outcome<Line> {
    let (mut bytes, mut input) = (Vec::new(), io::stdin().lock().take(MAX_BYTES as u64 + 1));
    match input.read_until(b'\n', &mut bytes).map_err(|cause| unreadable(&cause))? {
        0 => Ok(Line::End),
        1..=MAX_BYTES => Ok(Line::Text(Source::decode("", &bytes).text().into())),
        _ => Err(Failure::Usage(format!("a line is longer than {} MiB", MAX_BYTES >> 20))),
    }
}

fn unreadable(cause: &io::Error) -> Failure {
    Failure::Usage(format!("cannot read the input: {}", plain_cause(cause)))
}
