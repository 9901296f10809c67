//! The premises of APS's evaluation rules that are not judgements, as each level writes them.

use super::values::{Location, Values};
use crate::semantics::derive::notation::{formula, level};
use crate::semantics::eval::aps::Rule;
use crate::semantics::eval::aps::code::Primitive;
use crate::semantics::eval::aps::recorder::Condition;
use crate::semantics::eval::aps::value::Value;
use crate::settings::{Edition, Level, Settings};
use crate::text::source::Span;

/// Whether the rules of the chosen level and edition have it.
pub fn is_in_rules(condition: Condition<'_>, settings: Settings) -> bool {
    let level = level::level_of(settings);
    match condition {
        Condition::IsIdentifier(_) => !matches!(level, Level::Aps1 | Level::Aps1a),
        Condition::IsNotAddress(_) => level > Level::Aps0,
        Condition::Parameters(_) => matches!(level, Level::Aps1a | Level::Aps2),
        Condition::IsOperator(Primitive::Not | Primitive::And | Primitive::Or) => is_2019(settings),
        Condition::IsOperator(it) | Condition::Computes(it, ..) => {
            matches!(it.rule(), Rule::Prim1 | Rule::Prim2)
        }
        _ => true,
    }
}

/// `environment` and `store` are the names of those in which it holds.
pub fn text(
    condition: Condition<'_>,
    values: &mut Values,
    environment: &str,
    store: &str,
) -> String {
    let is_2019 = is_2019(values.excerpts.settings);
    match condition {
        Condition::IsNumber(number) => format!("{} ∈ num", formula::integer(number)),
        Condition::IsIdentifier(name) => format!("{} ∈ ident", formula::identifier(name)),
        Condition::IsOperator(it) if is_2019 => format!("`{}` ∈ oprim", it.name()),
        Condition::IsOperator(it) => format!("`{}` ∈ {{`eq lt add sub mul div`}}", it.name()),
        Condition::Lookup(name, value) => {
            format!("{environment}({}) = {}", formula::identifier(name), values.value(value))
        }
        Condition::IsNotAddress(value) => format!("{} ≠ inA(a)", values.value(value)),
        Condition::Contents(address) => {
            format!("{store}({}) = {}", Location::of(address).text(), values.value(&address.get()))
        }
        Condition::Computes(primitive, operands, result) => {
            let pi = if is_2019 { "π".into() } else { formula::name('π', operands.len()) };
            let operands = formula::list(operands.iter().map(|it| number(it)), ", ");
            format!("{pi}(`{}`)({operands}) = {}", primitive.name(), number(result))
        }
        Condition::Unfolds(closure) => values.unfolding(closure),
        Condition::Parameters(function) => {
            let names = function.parameters.iter().map(|name| formula::identifier(name));
            let written = values.excerpts.parameters(function.parameters_span);
            format!("X({written}) = [{}]", formula::list(names, ", "))
        }
    }
}

/// The `n` of `inZ(n)`. The contents of a fresh cell serve as 0.
fn number(value: &Value) -> String {
    value.integer(Span::default()).map_or("?".into(), |it| formula::integer(&it))
}

fn is_2019(settings: Settings) -> bool {
    settings.edition == Some(Edition::Y2019)
}
