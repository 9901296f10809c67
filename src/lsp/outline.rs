//! The definitions of an APS text and the uses of each, found from its tokens alone.
//!
//! On a program that parses, this resolves names as the checker does. On any other text it still
//! does its best: a `;` or a command's keyword closes the parentheses and parameters left open, so
//! a half-typed command does not disturb the next.

use rustc_hash::FxHashMap;

use crate::front::aps::syntax::{COMMANDS, code_tokens};
use crate::text::source::Span;
use crate::text::token::{Kind, Token};

#[derive(Default)]
pub struct Outline {
    /// In the order of the text.
    pub symbols: Vec<Symbol>,
    /// Every name in the text, in order.
    pub occurrences: Vec<Occurrence>,
}

pub struct Symbol {
    pub name: Span,
    pub role: Role,
    /// As it is written, with tidy spaces; for a function, put together from its header.
    pub ty: String,
    /// The whole definition.
    pub extent: Span,
    /// Where its name means it, unless another symbol hides it.
    pub scope: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Constant,
    Variable,
    Function,
    Procedure,
    Parameter,
    VarParameter,
}

#[derive(Clone, Copy)]
pub struct Occurrence {
    pub span: Span,
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Symbol(usize),
    /// A primitive, or a name that nothing defines.
    Free,
    /// `void` in a type.
    Type,
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let tokens: Vec<_> = code_tokens(text).collect();
        let mut reader = Reader { text, tokens: &tokens, ..Reader::default() };
        while let Some(token) = reader.take() {
            reader.read(token);
        }
        let end = text.len() as u32;
        while !reader.outer.is_empty() {
            reader.close(end);
        }
        reader.end_command(end);
        reader.leave(0, end);
        reader.outline
    }

    /// The name that the cursor is in, or just after.
    pub fn at(&self, offset: u32) -> Option<Occurrence> {
        let index = self.occurrences.partition_point(|it| it.span.end < offset);
        self.occurrences.get(index).copied().filter(|it| it.span.start <= offset)
    }

    pub fn uses(&self, symbol: usize) -> impl Iterator<Item = Span> {
        let uses = self.occurrences.iter().filter(move |it| it.target == Target::Symbol(symbol));
        uses.map(|it| it.span)
    }
}

/// What is known between a bracket and its match.
#[derive(Default)]
struct Bracket {
    is_parenthesis: bool,
    /// How many symbols were in scope when it opened.
    depth: usize,
    /// The same, before the parameters whose body is not over.
    depth_before_parameters: Option<usize>,
    /// The symbol of the definition in hand, which comes into scope when that ends.
    defining: Option<usize>,
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    /// Those not read yet.
    tokens: &'a [Token<'a>],
    end_of_last_token: u32,
    current: Bracket,
    outer: Vec<Bracket>,
    visible: FxHashMap<&'a str, usize>,
    /// The symbols in scope, innermost last, each with the one that it hides.
    entered: Vec<(usize, Option<usize>)>,
    outline: Outline,
}

impl<'a> Reader<'a> {
    fn read(&mut self, token: Token<'a>) {
        if COMMANDS.contains(&token.text) || matches!(token.text, ";" | "]") {
            while self.current.is_parenthesis {
                self.close(token.span.start);
            }
            self.end_command(token.span.start);
        }
        match token.text {
            "CONST" => self.definition(token, Role::Constant),
            "VAR" => self.definition(token, Role::Variable),
            "FUN" => self.definition(token, Role::Function),
            "PROC" => self.definition(token, Role::Procedure),
            "SET" | "adr" => self.target(),
            "[" if self.peek(0) == "var" || self.peek(1) == ":" => drop(self.parameters()),
            "[" | "(" => self.open(token.text == "("),
            "]" | ")" if self.current.is_parenthesis == (token.text == ")") => {
                self.close(token.span.start);
                self.end_expression(token.span.end);
            }
            _ if token.kind == Kind::Name => {
                let symbol = self.visible.get(token.text).copied();
                self.mention(token, symbol.map_or(Target::Free, Target::Symbol));
                self.end_expression(token.span.end);
            }
            _ if token.kind == Kind::Number => self.end_expression(token.span.end),
            _ => {}
        }
    }

    /// Reads a definition's header. Its value or body is read like any other text.
    fn definition(&mut self, keyword: Token<'a>, role: Role) {
        let is_recursive = self.take_if(|it| it.text == "REC").is_some();
        let Some(name) = self.take_if(|it| it.kind == Kind::Name) else { return };
        let symbol = self.define(name, role, keyword.span);
        self.current.defining = Some(symbol);
        let mut ty = if role == Role::Procedure { "void".to_owned() } else { self.ty() };
        let has_parameters = matches!(role, Role::Function | Role::Procedure);
        if has_parameters && self.take_if(|it| it.text == "[").is_some() {
            ty = format!("({} -> {ty})", self.parameters().join(" * "));
        }
        self.outline.symbols[symbol].ty = ty;
        if is_recursive {
            self.enter(symbol, self.end_of_last_token);
        }
    }

    /// Reads what follows a `[`, and gives the types of the parameters.
    fn parameters(&mut self) -> Vec<String> {
        self.current.depth_before_parameters.get_or_insert(self.entered.len());
        let mut types = Vec::new();
        loop {
            let keyword = self.take_if(|it| it.text == "var");
            let Some(name) = self.take_if(|it| it.kind == Kind::Name) else { break };
            let role = if keyword.is_some() { Role::VarParameter } else { Role::Parameter };
            let symbol = self.define(name, role, name.span);
            self.take_if(|it| it.text == ":");
            let ty = self.ty();
            types.push(if keyword.is_some() { format!("(ref {ty})") } else { ty.clone() });
            self.outline.symbols[symbol].ty = ty;
            self.enter(symbol, self.end_of_last_token);
            self.take_if(|it| it.text == ",");
        }
        self.take_if(|it| it.text == "]");
        types
    }

    /// Reads as much of a type as there is.
    fn ty(&mut self) -> String {
        let (mut text, mut depth) = (String::new(), 0);
        let belongs = |token: &Token<'_>, depth: usize| match token.text {
            "int" | "bool" | "void" | "(" => true,
            "vec" | "*" | "->" | ")" => depth > 0,
            _ => false,
        };
        while let Some(token) = self.take_if(|it| belongs(it, depth)) {
            let is_spaced = !(text.is_empty() || text.ends_with('(') || token.text == ")");
            text.extend([if is_spaced { " " } else { "" }, token.text]);
            match token.text {
                "(" => depth += 1,
                ")" => depth -= 1,
                "void" => self.mention(token, Target::Type),
                _ => {}
            }
            if depth == 0 {
                break;
            }
        }
        text
    }

    /// In a target, `nth` is the primitive even if the name is defined.
    fn target(&mut self) {
        while (self.peek(0), self.peek(1)) == ("(", "nth") {
            self.take();
            self.open(true);
            self.take().into_iter().for_each(|nth| self.mention(nth, Target::Free));
        }
    }

    fn open(&mut self, is_parenthesis: bool) {
        let inner = Bracket { is_parenthesis, depth: self.entered.len(), ..Bracket::default() };
        self.outer.push(std::mem::replace(&mut self.current, inner));
    }

    fn close(&mut self, offset: u32) {
        self.end_command(offset);
        self.leave(self.current.depth, offset);
        self.current = self.outer.pop().unwrap_or_default();
    }

    fn end_expression(&mut self, offset: u32) {
        if let Some(depth) = self.current.depth_before_parameters.take() {
            self.leave(depth, offset);
        }
    }

    fn end_command(&mut self, offset: u32) {
        self.end_expression(offset);
        if let Some(symbol) = self.current.defining.take() {
            self.outline.symbols[symbol].extent.end = offset;
            // With the cursor still before the `;`, the definition is not over.
            self.enter(symbol, offset + 1);
        }
    }

    fn define(&mut self, name: Token<'a>, role: Role, start: Span) -> usize {
        let (extent, scope) = (start.to(name.span), Span::at(u32::MAX));
        self.outline.symbols.push(Symbol {
            name: name.span,
            role,
            ty: String::new(),
            extent,
            scope,
        });
        let symbol = self.outline.symbols.len() - 1;
        self.mention(name, Target::Symbol(symbol));
        symbol
    }

    fn mention(&mut self, name: Token<'a>, target: Target) {
        self.outline.occurrences.push(Occurrence { span: name.span, target });
    }

    fn enter(&mut self, symbol: usize, offset: u32) {
        let Symbol { name, scope, .. } = &mut self.outline.symbols[symbol];
        scope.start = scope.start.min(offset);
        self.entered.push((symbol, self.visible.insert(&self.text[name.range()], symbol)));
    }

    fn leave(&mut self, depth: usize, offset: u32) {
        for (symbol, hidden) in self.entered.drain(depth.min(self.entered.len())..).rev() {
            let Symbol { name, scope, .. } = &mut self.outline.symbols[symbol];
            scope.end = offset;
            let name = &self.text[name.range()];
            match hidden {
                Some(hidden) => self.visible.insert(name, hidden),
                None => self.visible.remove(name),
            };
        }
    }

    fn peek(&self, distance: usize) -> &'a str {
        self.tokens.get(distance).map_or("", |token| token.text)
    }

    fn take(&mut self) -> Option<Token<'a>> {
        self.take_if(|_| true)
    }

    fn take_if(&mut self, wanted: impl FnOnce(&Token<'a>) -> bool) -> Option<Token<'a>> {
        let (&token, rest) = self.tokens.split_first().filter(|(first, _)| wanted(first))?;
        (self.tokens, self.end_of_last_token) = (rest, token.span.end);
        Some(token)
    }
}
