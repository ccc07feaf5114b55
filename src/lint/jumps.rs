//! Paths and points that cannot be interpolated (SVG 2 §9.3 and §10.6).

use crate::css::value::{Attr, Value};

/// No more of a path's commands than this are written out.
const MAX_COMMANDS: usize = 12;

/// How the first two neighbours that do not match differ, and the remedy.
pub fn first_mismatch(attr: Attr, values: &[&Value]) -> Option<String> {
    values
        .array_windows()
        .find_map(|[from, to]| mismatch(attr, from, to))
}

fn mismatch(attr: Attr, from: &Value, to: &Value) -> Option<String> {
    match (from, to) {
        (Value::Path(from), Value::Path(to)) if from.commands() != to.commands() => {
            let [from, to] = [from.commands(), to.commands()];
            let difference = if from.len().max(to.len()) <= MAX_COMMANDS {
                let [from, to] = [from, to].map(String::from_utf8_lossy);
                format!("a path of the commands \"{from}\" cannot turn into one of \"{to}\"")
            } else {
                let same = from.iter().zip(to).take_while(|(a, b)| a == b).count();
                format!(
                    "paths of {} and {} commands differ at command {}",
                    from.len(),
                    to.len(),
                    same + 1
                )
            };
            Some(format!(
                "{difference}, so the shape jumps; give both the same commands"
            ))
        }
        (Value::Numbers(from), Value::Numbers(to))
            if attr == Attr::Points && from.len() != to.len() =>
        {
            Some(format!(
                "{} points cannot turn into {}, so the shape jumps; repeat a point until both have as many",
                from.len() / 2,
                to.len() / 2
            ))
        }
        _ => None,
    }
}
