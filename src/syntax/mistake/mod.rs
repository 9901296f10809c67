//! Syntax errors.

use super::{Pair, span_of};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Source, Span};

pub fn find(_source: &Source, root: &Pair<'_>) -> Option<Diagnostic> {
    root.clone().into_inner().flatten().find_map(|pair| {
        let rule = format!("{:?}", pair.as_rule());
        let message = format!("expected {}", rule.strip_prefix("missing_")?);
        Some(Diagnostic::new(Code::UnexpectedToken, Span::at(span_of(&pair).start), message))
    })
}
