//! A session of APS. The checker and the interpreter each keep their own view of its definitions.

use std::io;

use super::transcript::Transcript;
use super::{Console, Session, TREE};
use crate::cli::failure::{Failure, Outcome};
use crate::cli::value;
use crate::front::aps::check::{Definitions, EntryType, PRIMITIVES};
use crate::front::aps::syntax::{self, Entry, KEYWORDS, ast};
use crate::semantics::derive::aps::Recording;
use crate::semantics::derive::{Excerpts, typing};
use crate::semantics::eval::aps::recorder::ApsRecorder;
use crate::semantics::eval::aps::{self, Subject};
use crate::settings::Settings;
use crate::text::lexical;
use crate::text::source::Source;

pub struct ApsSession {
    settings: Settings,
    types: Definitions,
    values: aps::Session,
    transcript: Transcript,
}

impl ApsSession {
    pub fn new(settings: Settings) -> Self {
        let (types, values) = (Definitions::new(settings), aps::Session::new(settings));
        Self { settings, types, values, transcript: Transcript::default() }
    }

    fn accept(&self, source: &Source, console: &Console) -> Outcome<(Entry, Vec<EntryType>)> {
        self.types.check(source).map_err(|errors| {
            console.messages.list(source, &errors);
            Failure::Refused
        })
    }

    /// `x : int = 3`, or `f : (int -> int)`.
    fn describe(&self, name: &ast::Name, ty: &EntryType) -> String {
        let value = self.values.value_of(&name.text).filter(|_| ty.data.is_some());
        let value = value.map(|value| format!(" = {}", value::show(value, ty)));
        format!("{} : {}{}", name.text, ty.text, value.unwrap_or_default())
    }
}

impl Session for ApsSession {
    fn run(&mut self, source: Source, console: &mut Console) -> Outcome {
        let (entry, types) = self.accept(&source, console)?;
        self.values.origin = self.transcript.start(&source)?;
        if let (Entry::Expression(expression), [ty]) = (&entry, &types[..]) {
            let subject = Subject::Expression(expression);
            let outcome = self.values.run(subject, console.limits, &mut console.output, &mut ());
            let result = outcome.map_err(|stop| self.transcript.failure(stop))?;
            return console.line(&format!("{} : {}", value::show(&result, ty), ty.text));
        }
        let mut types = types.iter();
        for command in entry.commands() {
            let outcome = self.values.execute(command, console.limits, &mut console.output);
            outcome.map_err(|stop| self.transcript.failure(stop))?;
            if let Some((name, ty)) =
                command.defined_name().and_then(|it| Some((it, types.next()?)))
            {
                self.types.add(&source, command);
                self.transcript.keep();
                console.line(&self.describe(name, ty))?;
            }
        }
        Ok(())
    }

    fn show_type(&self, source: &Source, console: &mut Console) -> Outcome {
        match self.accept(source, console)? {
            (_, types) if types.is_empty() => console.line("void"),
            (Entry::Expression(_), types) => types.iter().try_for_each(|ty| console.line(&ty.text)),
            (entry, types) => {
                let names = entry.commands().iter().filter_map(ast::Command::defined_name);
                let mut typed = names.zip(types);
                typed.try_for_each(|(name, ty)| {
                    console.line(&format!("{} : {}", name.text, ty.text))
                })
            }
        }
    }

    fn derive_type(&self, source: &Source, console: &mut Console) -> Outcome {
        let entry = syntax::parse_entry(source).ok();
        if let Some(checked) = entry.and_then(|it| self.types.derive(source, &it, TREE.into())) {
            let (text, settings) = (source.text(), self.settings);
            let excerpts = Excerpts { text, comments: &lexical::comments(text), settings };
            console.draw(&typing::derivation(&checked, excerpts, TREE))?;
            console.flush()?;
        }
        self.accept(source, console).map(drop)
    }

    /// An ill-typed entry has no evaluation, so it gets its typing derivation.
    fn derive(&mut self, source: Source, console: &mut Console) -> Outcome {
        let Ok((entry, _)) = self.types.check(&source) else {
            return self.derive_type(&source, console);
        };
        self.values.origin = self.transcript.start(&source)?;
        let Transcript { text, comments, .. } = &self.transcript;
        let excerpts = Excerpts { text, comments, settings: self.settings };
        let mut recording = Recording::new(excerpts, TREE, self.values.has_store());
        for name in self.types.names_in(&source) {
            self.values.value_of(name).inspect(|value| recording.bind(name, value));
        }
        let (subject, limits) = (Subject::from(&entry), console.tree_limits);
        let stop = self.values.run(subject, limits, &mut io::sink(), &mut recording).err();
        console.draw(&recording.finish(stop.as_ref()))?;
        stop.map_or(Ok(()), |stop| Err(self.transcript.failure(stop)))
    }

    fn words(&self) -> Vec<String> {
        let built_in = KEYWORDS.into_iter().chain(PRIMITIVES.map(|(name, ..)| name));
        let defined = self.types.names().into_iter().map(|name| &**name);
        built_in.map(String::from).chain(defined.map(String::from)).collect()
    }
}
