//! A value of APS as a person reads it. Its type tells `true` from 1, and an unset vector from 0.

use crate::front::aps::check::EntryType;
use crate::front::aps::check::tree::{Base, Storable};
use crate::semantics::eval::aps::value::Value;
use crate::text::source::Span;

/// How many cells are shown for one value, those of its inner vectors included.
const MAX_CELLS: usize = 200;

pub fn show(value: &Value, ty: &EntryType) -> String {
    ty.data.map_or("<fn>".into(), |data| show_data(value, data, &mut { MAX_CELLS }))
}

fn show_data(value: &Value, ty: Storable, cells_left: &mut usize) -> String {
    match (value, ty) {
        (Value::Address(address), _) => show_data(&address.get(), ty, cells_left),
        (_, Storable { base: Base::Bool, depth: 0 }) => value.is_true().to_string(),
        (_, Storable { depth: 0, .. }) => {
            value.integer(Span::default()).map_or("?".into(), |integer| integer.to_string())
        }
        (Value::Vector(vector), _) => {
            let (element, mut cells) = (Storable { depth: ty.depth - 1, ..ty }, Vec::new());
            while cells.len() < vector.length() && *cells_left > 0 {
                *cells_left -= 1;
                cells.push(show_data(&vector.get(cells.len()), element, cells_left));
            }
            let hidden = vector.length() - cells.len();
            cells.extend((hidden > 0).then(|| format!("... {hidden} more")));
            format!("[{}]", cells.join(", "))
        }
        _ => "<unset>".into(),
    }
}
