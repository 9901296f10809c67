//! Checks one entry of the REPL, after the definitions that came before it.
//!
//! Of an earlier definition, only its header is kept, such as `FUN f int [x:int]`. The checker gets
//! one text: the entry, then the headers. So the entry keeps its own offsets, and whatever points
//! past its end is about an earlier definition.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Checker;
use super::derivation::{Bounds, Derivation};
use super::recorder::Recorder;
use super::tree::Storable;
use super::types::{Shape, Type};
use crate::front::aps::syntax::{self, Damage, Entry, ast, code_tokens};
use crate::front::fixes;
use crate::settings::Settings;
use crate::text::diagnostic::Diagnostic;
use crate::text::source::{Source, Span};

/// The definitions that are in scope at the prompt.
pub struct Definitions {
    settings: Settings,
    headers: FxHashMap<Rc<str>, Header>,
    count: usize,
}

struct Header {
    /// How many definitions were made before it.
    rank: usize,
    text: String,
    /// What makes a whole definition of it. This is parsed, and not checked.
    filler: &'static str,
}

/// The type of a definition or of an expression. For a `VAR`, it is that of its contents.
pub struct EntryType {
    pub text: String,
    /// `None` for a function or a procedure.
    pub data: Option<Storable>,
}

/// The text that the checker gets, and the earlier definitions in it.
struct Context<'a> {
    source: Source,
    earlier: Vec<ast::Command>,
    headers: Vec<&'a Header>,
    entry_end: u32,
}

impl Definitions {
    pub fn new(settings: Settings) -> Self {
        Self { settings, headers: FxHashMap::default(), count: 0 }
    }

    /// Brings a command of `source` into scope, if it is a definition.
    pub fn add(&mut self, source: &Source, command: &ast::Command) {
        let (name, end, filler) = match &command.kind {
            ast::CommandKind::Const { name, ty, .. } => (name, ty.span.end, " 0"),
            ast::CommandKind::Var { name, ty } => (name, ty.span.end, ""),
            ast::CommandKind::Function(function) => match &function.body {
                ast::Body::Expr(body) => (&function.name, body.span.start, " 0"),
                ast::Body::Block(body) => (&function.name, body.span.start, " [ECHO 0]"),
            },
            _ => return,
        };
        let text = one_line(source.slice(Span { end, ..command.span }));
        self.headers.insert(Rc::clone(&name.text), Header { rank: self.count, text, filler });
        self.count += 1;
    }

    /// The names in scope, oldest first.
    pub fn names(&self) -> Vec<&Rc<str>> {
        self.in_order(self.headers.keys())
    }

    /// Those of the names that a text mentions, oldest first.
    pub fn names_in(&self, source: &Source) -> Vec<&Rc<str>> {
        let known = code_tokens(source.text()).filter_map(|it| self.headers.get_key_value(it.text));
        self.in_order(known.map(|(name, _)| name))
    }

    /// An entry, with the type of its expression or of each of its outermost definitions. The
    /// errors have the fixes that work.
    pub fn check(&self, source: &Source) -> Result<(Entry, Vec<EntryType>), Vec<Diagnostic>> {
        // Only an error needs the other definitions, to suggest their names.
        self.check_among(&self.names_in(source), source).map_err(|_| {
            let all = self.names();
            let errors = |text: &Source| self.check_among(&all, text).err().unwrap_or_default();
            fixes::verify(source, errors(source), &errors)
        })
    }

    /// The typing of an entry, in a context that has the definitions that it mentions.
    pub fn derive(&self, source: &Source, entry: &Entry, bounds: Bounds) -> Option<Derivation> {
        let context = self.context(&self.names_in(source), source).ok()?;
        let damage = Damage::default();
        let mut checker = Checker::new(&context.source, &damage, self.settings);
        checker.recorder = Some(Recorder::new(bounds, self.settings));
        checker.entry(&context.earlier, entry);
        Some(checker.into_derivation(bounds))
    }

    fn check_among(
        &self,
        names: &[&Rc<str>],
        source: &Source,
    ) -> Result<(Entry, Vec<EntryType>), Vec<Diagnostic>> {
        let entry = syntax::parse_entry(source)?;
        let (context, damage) = (self.context(names, source)?, Damage::default());
        let mut checker = Checker::new(&context.source, &damage, self.settings);
        let found = checker.entry(&context.earlier, &entry);
        if checker.error_count > 0 {
            return Err(checker.take_errors().into_iter().map(|it| context.confine(it)).collect());
        }
        let types = found.into_iter().map(|ty| checker.entry_type(ty)).collect();
        Ok((entry, types))
    }

    fn context(&self, names: &[&Rc<str>], entry: &Source) -> Result<Context<'_>, Vec<Diagnostic>> {
        let headers: Vec<_> = names.iter().map(|&name| &self.headers[name]).collect();
        let tail: String = headers.iter().flat_map(|it| ["\n", &it.text, it.filler, ";"]).collect();
        let earlier = match headers[..] {
            [] => Vec::new(),
            _ => syntax::parse_commands(&Source::new("", " ".repeat(entry.text().len()) + &tail))?,
        };
        let source = Source::new(entry.name(), entry.text().to_owned() + &tail);
        Ok(Context { source, earlier, headers, entry_end: entry.text().len() as u32 })
    }

    fn in_order<'a>(&self, names: impl Iterator<Item = &'a Rc<str>>) -> Vec<&'a Rc<str>> {
        let mut names: Vec<_> = names.collect();
        names.sort_by_cached_key(|&name| self.headers[name].rank);
        names.dedup();
        names
    }
}

impl Context<'_> {
    /// Keeps an error within the entry. An earlier definition is quoted, and is never fixed.
    fn confine(&self, mut error: Diagnostic) -> Diagnostic {
        let is_outside = |span: Span| span.end > self.entry_end;
        error.fixes.retain(|fix| {
            !fix.edits.iter().any(|edit| is_outside(edit.span))
                && fix.cause.iter().flat_map(|it| &it.labels).all(|it| !is_outside(it.span))
        });
        for label in error.labels.extract_if(1.., |label| is_outside(label.span)) {
            let index = self.earlier.partition_point(|it| it.span.end < label.span.start);
            let help = self.headers.get(index).map(|it| format!("defined earlier: `{}`", it.text));
            error.help.extend(help.filter(|help| !error.help.contains(help)));
        }
        error
    }
}

impl<'a> Checker<'a> {
    fn entry(&mut self, earlier: &'a [ast::Command], entry: &'a Entry) -> Vec<Type> {
        earlier.iter().for_each(|definition| self.declare(definition));
        let depth = self.scope.depth();
        match entry {
            Entry::Expression(expression) => return vec![self.expression(expression).1],
            Entry::Commands(commands) => {
                let ends = commands.first().zip(commands.last());
                let span = ends.map(|(first, last)| first.span.to(last.span));
                self.commands(commands, span.unwrap_or_default());
            }
            Entry::Program(program) => {
                self.program(program);
                // Its definitions may have ended with its block, and they are to stay.
                self.scope.leave(depth);
                if self.error_count == 0 {
                    entry.commands().iter().for_each(|command| self.declare(command));
                }
            }
        }
        self.scope.entered_since(depth).map(|definition| definition.ty).collect()
    }

    fn entry_type(&mut self, ty: Type) -> EntryType {
        let types = &mut self.types;
        let ty = if let Shape::Ref(content) = types.shape(ty) { content } else { ty };
        EntryType { text: types.show(ty), data: types.is_storable(ty).then(|| types.storable(ty)) }
    }
}

/// The tokens of a text, with one space wherever there were spaces or comments between them.
fn one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for token in code_tokens(text) {
        line.extend([if token.span.start > end { " " } else { "" }, token.text]);
        end = token.span.end;
    }
    line
}
