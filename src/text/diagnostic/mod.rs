//! What apsc says about a program. A [`Diagnostic`] is plain data, built where the mistake is
//! found; `render` lays it out for a person, and `json` for a tool.

mod code;
pub mod fix;
mod json;
mod render;
pub mod wording;

pub use code::Code;
use fix::{Fix, Status};

use crate::text::source::{Source, Span};

/// The most errors that one stage reports for one file.
pub const MAX_ERRORS: usize = 100;

/// An error or a warning about a program.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) code: Code,
    pub(crate) message: Box<str>,
    /// Where the mistake is.
    pub(crate) span: Span,
    /// The first is on `span`; the others show related places, such as a declaration.
    pub(crate) labels: Vec<Label>,
    /// The course's name for the typing rule that does not apply.
    pub(crate) rule: Option<&'static str>,
    pub(crate) help: Vec<String>,
    /// They are only proposals until `front::analyse` has tried them.
    pub(crate) fixes: Vec<Fix>,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    /// Whether this refuses the program; if not, it is a warning.
    pub fn is_error(&self) -> bool {
        self.code.is_error()
    }

    /// The text for a person, with ANSI colours if `colour` is set. It ends in a blank line.
    pub fn render(&self, source: &Source, colour: bool) -> String {
        render::render(self, source, colour)
    }

    /// One line of JSON, without its line end.
    pub fn to_json(&self, source: &Source) -> String {
        json::to_json(self, source).to_string()
    }

    /// The sentence that names the rule, if one fails.
    pub(crate) fn note(&self) -> Option<String> {
        self.rule.map(|rule| format!("the typing rule ({rule}) fails here"))
    }

    pub(crate) fn verified_fixes(&self) -> impl Iterator<Item = &Fix> {
        self.fixes.iter().filter(|fix| fix.status == Status::Verified)
    }

    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into().into(),
            span,
            labels: vec![Label { span, text: String::new() }],
            rule: None,
            help: Vec::new(),
            fixes: Vec::new(),
        }
    }

    /// Sets the words under the mistake itself.
    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.labels[0].text = text.into();
        self
    }

    /// Points at a related place.
    pub(crate) fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    /// Points at the other places that have the same mistake, or at the first few of them.
    pub(crate) fn also_at(mut self, spans: impl IntoIterator<Item = Span>, text: &str) -> Self {
        const MAX_LABELS: usize = 12;
        let mut spans = spans.into_iter();
        let labels = spans.by_ref().take(MAX_LABELS).map(|span| Label { span, text: text.into() });
        self.labels.extend(labels);
        match spans.count() {
            0 => self,
            hidden => self.help(format!("{} not shown", wording::count(hidden, "more use"))),
        }
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.help.push(text.into());
        self
    }

    /// Proposes replacing one span.
    pub(crate) fn fix(self, title: impl Into<String>, span: Span, with: impl Into<String>) -> Self {
        self.fix_all(title, [(span, with)])
    }

    /// Proposes replacing several spans together.
    pub(crate) fn fix_all(
        mut self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, impl Into<String>)>,
    ) -> Self {
        self.fixes.push(Fix::new(title, edits));
        self
    }

    /// Proposes one of several guesses, which is offered only if no other works.
    pub(crate) fn guess(mut self, title: impl Into<String>, span: Span, with: &str) -> Self {
        self.fixes.push(Fix { status: Status::Guessed, ..Fix::new(title, [(span, with)]) });
        self
    }

    /// Lets the last proposal be joined with others that are marked in the same way.
    pub(crate) fn chained(mut self) -> Self {
        self.fixes.last_mut().into_iter().for_each(|fix| fix.is_chained = true);
        self
    }

    /// Has the last proposal offered only if it takes away another error too.
    pub(crate) fn if_confirmed(mut self) -> Self {
        self.fixes.last_mut().into_iter().for_each(|fix| fix.status = Status::Unconfirmed);
        self
    }

    /// Proposes that the real mistake is `cause`, which is reported instead if its fix works.
    pub(crate) fn perhaps_caused_by(mut self, mut cause: Self) -> Self {
        let fixes = std::mem::take(&mut cause.fixes).into_iter();
        self.fixes
            .splice(..0, fixes.map(|fix| Fix { cause: Some(Box::new(cause.clone())), ..fix }));
        self
    }

    /// Proposes putting text on both sides of a span.
    pub(crate) fn fix_around(self, title: &str, before: &str, span: Span, after: &str) -> Self {
        self.fix_all(title, [(Span::at(span.start), before), (Span::at(span.end), after)])
    }
}

/// Sorts diagnostics by position, and has the last say how many of `total` are left out.
pub fn sort_and_count_hidden(
    mut shown: Vec<Diagnostic>,
    total: usize,
    noun: &str,
) -> Vec<Diagnostic> {
    shown.sort_by_key(|diagnostic| diagnostic.span.start);
    let hidden = total - shown.len();
    if let Some(last) = shown.last_mut().filter(|_| hidden > 0) {
        last.help.push(format!("{} not shown", wording::count(hidden, noun)));
    }
    shown
}
