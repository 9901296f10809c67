//! The syntax of APS3, by recursive descent.

use std::rc::Rc;

use super::{Outcome, bug, habit};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Void,
    Vector(Box<Type>),
    Function(Vec<Type>, Box<Type>),
    Ref(Box<Type>),
    /// The cells of a new vector.
    Any,
}

pub type Parameters = Vec<(String, Type)>;
pub type Block = Vec<Command>;

pub enum Expr {
    Number(i64),
    Name(String),
    If(Box<[Expr; 3]>),
    Apply(Box<Expr>, Vec<Expr>),
    Lambda(Rc<Function>),
    Address(String),
}

pub enum Command {
    Const(String, Type, Expr),
    Var(String, Type),
    Function(Rc<Function>),
    Echo(Expr),
    Set(Expr, Expr),
    If(Expr, Block, Block),
    While(Expr, Block),
    Call(String, Vec<Expr>),
    Return(Expr),
}

pub struct Function {
    /// Empty for an anonymous function.
    pub name: String,
    pub is_recursive: bool,
    pub result: Type,
    pub parameters: Parameters,
    pub body: Body,
}

pub enum Body {
    Expr(Expr),
    Block(Block),
}

/// Tokens, last first.
pub struct Tokens(Vec<String>);

impl Tokens {
    pub fn new(text: &str) -> Self {
        let mut spaced = text.replace("->", " → ").replace("=>", " ⇒ ");
        for symbol in "[]();:,*+=".chars() {
            spaced = spaced.replace(symbol, &format!(" {symbol} "));
        }
        Self(spaced.split_whitespace().rev().map(String::from).collect())
    }

    pub fn peek(&self, ahead: usize) -> &str {
        self.0.iter().rev().nth(ahead).map_or("", String::as_str)
    }

    pub fn take(&mut self) -> Outcome<String> {
        self.0.pop().ok_or_else(syntax_error)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.peek(0) == token && self.0.pop().is_some()
    }

    pub fn expect(&mut self, token: &str) -> Outcome<()> {
        self.eat(token).then_some(()).ok_or_else(syntax_error)
    }
}

fn syntax_error() -> String {
    "syntax error".into()
}

pub fn parse(text: &str) -> Outcome<Block> {
    let has_digit_in_name = || {
        text.as_bytes()
            .windows(2)
            .any(|two| two[0].is_ascii_alphabetic() && two[1].is_ascii_digit())
    };
    let is_refused = bug("no-line-breaks") && text.trim_end().contains('\n')
        || bug("no-digits-in-names") && has_digit_in_name()
        || bug("no-negative-numbers") && text.replace("->", "").contains('-')
        || bug("no-commas") && text.contains(',')
        || bug("no-function-types") && text.contains("->")
        || bug("no-while") && text.contains("WHILE")
        || bug("no-rec") && text.contains("REC")
        || habit("no-void") && text.contains("void")
        || habit("no-vset") && text.contains("vset")
        || habit("one-echo") && text.matches("ECHO").count() > 1;
    if is_refused { Err(syntax_error()) } else { Tokens::new(text).block() }
}

impl Tokens {
    fn block(&mut self) -> Outcome<Block> {
        self.expect("[")?;
        self.list(";", "]", Self::command)
    }

    fn list<T>(
        &mut self,
        separator: &str,
        end: &str,
        item: fn(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        self.expect(end).map(|()| items)
    }

    fn command(&mut self) -> Outcome<Command> {
        Ok(match self.take()?.as_str() {
            "CONST" => Command::Const(self.take()?, self.ty()?, self.expr()?),
            "VAR" => match (self.take()?, self.ty()?) {
                (_, Type::Vector(_)) if habit("no-vector-variables") => return Err(syntax_error()),
                (name, ty) => Command::Var(name, ty),
            },
            keyword @ ("FUN" | "PROC") => {
                let (is_recursive, name) = (self.eat("REC"), self.take()?);
                let result = if keyword == "FUN" { self.ty()? } else { Type::Void };
                self.expect("[")?;
                let parameters = self.list(",", "]", Self::parameter)?;
                let body = match self.peek(0) == "[" && self.peek(2) != ":" {
                    true => Body::Block(self.block()?),
                    false => Body::Expr(self.expr()?),
                };
                Command::Function(Rc::new(Function {
                    name,
                    is_recursive,
                    result,
                    parameters,
                    body,
                }))
            }
            "ECHO" => Command::Echo(self.expr()?),
            "SET" => Command::Set(self.expr()?, self.expr()?),
            "IF" => Command::If(self.expr()?, self.block()?, self.block()?),
            "WHILE" => Command::While(self.expr()?, self.block()?),
            "CALL" => Command::Call(self.take()?, self.arguments()?),
            "RETURN" => Command::Return(self.expr()?),
            _ => return Err(syntax_error()),
        })
    }

    fn parameter(&mut self) -> Outcome<(String, Type)> {
        let (is_var, name) = (self.eat("var"), self.take()?);
        self.expect(":")?;
        let ty = self.ty()?;
        Ok((name, if is_var { Type::Ref(ty.into()) } else { ty }))
    }

    fn ty(&mut self) -> Outcome<Type> {
        let ty = match self.take()?.as_str() {
            "int" => return Ok(Type::Int),
            "bool" => return Ok(Type::Bool),
            "void" => return Ok(Type::Void),
            "(" if self.eat("vec") => Type::Vector(self.ty()?.into()),
            "(" => Type::Function(self.list("*", "→", Self::ty)?, self.ty()?.into()),
            _ => return Err(syntax_error()),
        };
        self.expect(")").map(|()| ty)
    }

    fn arguments(&mut self) -> Outcome<Vec<Expr>> {
        let mut arguments = Vec::new();
        while !matches!(self.peek(0), ")" | "]" | ";") {
            arguments.push(self.expr()?);
        }
        Ok(arguments)
    }

    fn expr(&mut self) -> Outcome<Expr> {
        let expr = match self.take()?.as_str() {
            "(" if self.eat("if") => Expr::If([self.expr()?, self.expr()?, self.expr()?].into()),
            "(" if self.eat("adr") => Expr::Address(self.take()?),
            "(" => Expr::Apply(self.expr()?.into(), self.arguments()?),
            "[" => {
                let parameters = self.list(",", "]", Self::parameter)?;
                let (name, body) = (String::new(), Body::Expr(self.expr()?));
                let function =
                    Function { name, is_recursive: false, result: Type::Any, parameters, body };
                return Ok(Expr::Lambda(function.into()));
            }
            word => return Ok(word.parse().map_or_else(|_| Expr::Name(word.into()), Expr::Number)),
        };
        self.expect(")").map(|()| expr)
    }
}
