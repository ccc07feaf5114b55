//! The warnings of a snapshot. They are told apart by their words, since any edit moves their
//! lines.

use crate::Document;
use crate::base::error::printable;

pub fn warning_messages(document: &Document) -> Vec<String> {
    let warnings = document.warnings().iter();
    warnings.map(|warning| warning.message.clone()).collect()
}

/// A line for each warning that has come or gone.
pub fn warning_changes(expected: Vec<String>, document: &Document) -> Vec<String> {
    let mut gone = expected;
    let mut changes = Vec::new();

    for warning in document.warnings() {
        match gone.iter().position(|message| *message == warning.message) {
            Some(index) => _ = gone.remove(index),
            None => changes.push(format!(
                "new warning at line {}: {}",
                warning.line, warning.message
            )),
        }
    }
    for message in gone {
        changes.push(format!("no longer warns: {}", printable(&message)));
    }
    changes
}
