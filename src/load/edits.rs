//! Writes the values from outside into the tree, as if its file had them.

use crate::base::error::{Result, Warnings, quote};
use crate::base::spelling::suggestion;
use crate::css::style::{Cascade, DocumentState, Environment, Setting, StyleSheet};
use crate::document::{Dom, Edit, ElementId, custom_property_name};

/// Makes every edit. It comes before links are followed, since a value may be one.
pub fn apply_edits(dom: &mut Dom, edits: &[Edit], warnings: &mut Warnings) -> Result<()> {
    // Where a text goes is found in the tree as it was written, as it is for an event.
    let mut texts = Vec::new();
    for edit in edits {
        match edit {
            Edit::Text { id, text } => texts.extend(dom.text_replacements(dom.named(id)?, text)?),
            Edit::Set { id, name, value } => {
                let element = dom.named(id)?;
                warn_of_misspelling(dom, element, name, warnings)?;
                set(dom, element, name, value, None)?;
            }
            Edit::Var { name, value } => {
                set(
                    dom,
                    ElementId::ROOT,
                    &custom_property_name(name),
                    value,
                    None,
                )?;
            }
        }
    }

    texts.reverse();
    texts.sort_by_key(|(element, _)| *element);
    texts.dedup_by_key(|(element, _)| *element);
    for (element, text) in texts {
        dom.set_own_text(element, text);
    }
    Ok(())
}

/// Writes each attribute and property again, now that it is known which of them a rule would override.
pub fn raise_edits_over_rules(
    dom: &mut Dom,
    edits: &[Edit],
    sheet: &StyleSheet,
    environment: &Environment,
) -> Result<()> {
    let media = std::cell::LazyCell::new(|| sheet.possible_media(environment));
    for edit in edits {
        if let Edit::Set { id, name, value } = edit {
            set(dom, dom.named(id)?, name, value, Some((sheet, &media)))?;
        }
    }
    Ok(())
}

/// `rules` are a sheet, and which of its media query lists may hold.
fn set(
    dom: &mut Dom,
    element: ElementId,
    name: &str,
    value: &str,
    rules: Option<(&StyleSheet, &[bool])>,
) -> Result<()> {
    let mut cascade =
        rules.map(|(sheet, media)| Cascade::new(dom, sheet, media, DocumentState::AT_FIRST));
    let written = Setting::new(&dom[element], name, value)?.written(element, cascade.as_mut())?;

    for attribute in written {
        dom.set_attribute(element, &attribute.name, &attribute.value);
    }
    Ok(())
}

fn warn_of_misspelling(
    dom: &Dom,
    element: ElementId,
    name: &str,
    warnings: &mut Warnings,
) -> Result<()> {
    if let Some(meant) = Setting::new(&dom[element], name, "")?.meant_name() {
        let message = format!(
            "{} is not an attribute or a property, so setting it does nothing",
            quote(name)
        );
        warnings.add(dom[element].position, message + &suggestion(Some(meant)));
    }
    Ok(())
}
