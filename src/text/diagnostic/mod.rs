//! What apsc says about a program. A [`Diagnostic`] is plain data, built where the mistake is
//! found; `render` lays it out for a person, and `json` for a tool.

mod code;
mod json;
mod render;
pub mod wording;

pub use code::Code;

use crate::text::source::{Source, Span};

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
    pub(crate) fixes: Vec<Fix>,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// One way to fix the mistake. Its edits are in order and do not overlap.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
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

    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.help.push(text.into());
        self
    }

    /// Suggests replacing one span.
    pub(crate) fn fix(self, title: impl Into<String>, span: Span, with: impl Into<String>) -> Self {
        self.fix_all(title, [(span, with)])
    }

    /// Suggests replacing several spans together.
    pub(crate) fn fix_all(
        mut self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Span, impl Into<String>)>,
    ) -> Self {
        let edits = edits.into_iter().map(|(span, with)| Edit { span, replacement: with.into() });
        self.fixes.push(Fix { title: title.into(), edits: edits.collect() });
        self
    }

    /// Suggests putting text on both sides of a span.
    pub(crate) fn fix_around(self, title: &str, before: &str, span: Span, after: &str) -> Self {
        self.fix_all(title, [(Span::at(span.start), before), (Span::at(span.end), after)])
    }
}
