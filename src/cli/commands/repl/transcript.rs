//! The text of the entries whose code can still run, laid end to end.
//!
//! Code holds offsets into this text. So an error in a function is reported in the entry or the
//! file that defined it, and a derivation can quote its body.

use super::lost_output;
use crate::cli::failure::{Failure, Outcome};
use crate::semantics::eval::Stop;
use crate::text::lexical;
use crate::text::source::{Source, Span};

#[derive(Default)]
pub struct Transcript {
    pub text: String,
    pub comments: Vec<Span>,
    /// Each with the offset at which it starts.
    entries: Vec<(u32, Source)>,
    /// How many of the entries have defined something.
    kept: usize,
}

impl Transcript {
    /// Adds the entry that is about to run, and gives its offset. The next one replaces it, unless
    /// it is kept.
    pub fn start(&mut self, source: &Source) -> Outcome<u32> {
        if let Some((origin, _)) = self.entries.drain(self.kept..).next() {
            self.text.truncate(origin as usize);
            self.comments.truncate(self.comments.partition_point(|it| it.start < origin));
        }
        let origin = self.text.len();
        if u32::try_from(origin + source.text().len() + 1).is_err() {
            return Err(Failure::Usage(
                "this session has 4 GiB of definitions; start another".into(),
            ));
        }
        let moved = |span: Span| Span::new(origin + span.range().start, origin + span.range().end);
        self.comments.extend(lexical::comments(source.text()).into_iter().map(moved));
        self.text.extend([source.text(), "\n"]);
        self.entries.push((origin as u32, source.clone()));
        Ok(origin as u32)
    }

    pub fn keep(&mut self) {
        self.kept = self.entries.len();
    }

    /// How to report that the current entry has stopped.
    pub fn failure(&self, stop: Stop) -> Failure {
        let locate = |offset| {
            let after = self.entries.partition_point(|(origin, _)| *origin <= offset);
            let (origin, source) = &self.entries[after - 1];
            (source, offset - origin)
        };
        let name = self.entries.last().map_or("", |(_, source)| source.name());
        match stop {
            Stop::Error(error) => Failure::Fault(error.report_with(name, locate)),
            Stop::Output(cause) => lost_output(cause),
            Stop::Interrupted | Stop::OutsideCourse => Failure::Interrupted,
        }
    }
}
