//! An id that is on two elements always names the first.

use super::finding::{FindingList, LintRule};
use super::subject::LintedDocument;
use crate::base::error::quote;
use crate::document::{Dom, ElementId};

pub fn check(linted: &LintedDocument, list: &mut FindingList) {
    let dom = linted.dom();

    for element in linted.own_elements() {
        let Some(id) = dom[element].attribute("id") else {
            continue;
        };

        if let Some(first) = dom.by_id(id).filter(|first| *first != element)
            && linted.referred.contains(first)
            && !are_alike(dom, first, element)
        {
            let message = format!(
                "the id {} is on the <{}> on line {} too, so every reference goes there; rename one",
                quote(id),
                dom[first].name,
                dom[first].position.line
            );
            list.add(LintRule::DuplicateId, dom[element].position, message);
        }
    }
}

/// Files that are joined into one often bring the same definition, and either copy will do.
fn are_alike(dom: &Dom, a: ElementId, b: ElementId) -> bool {
    let written = |id: ElementId| {
        (
            &dom[id].name,
            &dom[id].attributes,
            dom[id].text().trim().to_owned(),
        )
    };
    dom.subtree(a).map(written).eq(dom.subtree(b).map(written))
}
