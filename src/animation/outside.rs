//! The values that events have set so far, as the cascade sees them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::compiled::CompiledDocument;
use super::css::CascadedStyle;
use crate::css::style::{
    AttrSet, DeclarationBlock, DeclaredStyle, EditedElements, ElementDeclarations, RawDeclaration,
    outside_name,
};
use crate::css::value::{Attr, Value};
use crate::document::ElementId;

/// Only the latest values are here. The history of styles has what the earlier ones led to.
#[derive(Clone, Debug, Default)]
pub struct OutsideValues {
    pub elements: EditedElements,
    /// By name. The root has [`FROM_OUTSIDE`](crate::css::style::FROM_OUTSIDE) for these.
    variables: BTreeMap<Arc<str>, OutsideVariable>,
    /// Every attribute in a style that has been made since the first value was set. What was proved
    /// of the document as it was loaded does not hold for these.
    pub unproved: AttrSet,
}

#[derive(Clone, Debug)]
struct OutsideVariable {
    /// The value, under the name that its readers have for it.
    declaration: RawDeclaration,
    is_in_keyframes: bool,
    /// The elements that have ever been given the declaration.
    readers: Arc<BTreeSet<ElementId>>,
}

impl OutsideValues {
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    pub fn declarations<'a>(
        &'a self,
        document: &'a CompiledDocument,
        element: ElementId,
    ) -> &'a ElementDeclarations {
        match self.elements.get(element) {
            Some(edited) => &edited.declarations,
            None => document.declarations(element),
        }
    }

    /// Returns the elements that read the variable, unless it is new and they are not yet known.
    pub fn set_variable(
        &mut self,
        document: &CompiledDocument,
        media: &[bool],
        name: &str,
        value: &str,
    ) -> Option<Arc<BTreeSet<ElementId>>> {
        if let Some(variable) = self.variables.get_mut(name) {
            variable.declaration.text = value.into();
            return Some(variable.readers.clone());
        }

        let rules = document.sheet.all_keyframes(media);
        let mut keyframes = rules.flat_map(|(_, rule)| &rule.blocks);
        let variable = OutsideVariable {
            declaration: RawDeclaration::new(&outside_name(name), value),
            is_in_keyframes: keyframes.any(|keyframe| block_mentions(&keyframe.declarations, name)),
            readers: Arc::default(),
        };
        self.variables.insert(name.into(), variable);
        None
    }

    /// Adds the value of each variable that an element may read.
    pub fn with_variables(
        &self,
        document: &CompiledDocument,
        element: ElementId,
        mut declared: Arc<DeclaredStyle>,
    ) -> Arc<DeclaredStyle> {
        for (name, variable) in &self.variables {
            let is_animation = |raw: &RawDeclaration| raw.name.starts_with("animation");
            let mut raw_declarations = declared.variables.iter().chain(&declared.timing);
            let declared_values = declared.values.iter().map(|(attr, value)| (*attr, value));

            let may_read =
                values_mention(declared_values.chain(document.own_values(element)), name)
                    || raw_declarations.any(|raw| may_name(&raw.text, name))
                    || variable.is_in_keyframes && declared.timing.iter().any(is_animation);
            if may_read {
                let variables = &mut Arc::make_mut(&mut declared).variables;
                variables.push(variable.declaration.clone());
            }
        }
        declared
    }

    /// Takes note of a style that the cascade has given an element.
    pub fn note_style(&mut self, element: ElementId, style: &CascadedStyle) {
        self.unproved.include(&style.declared.values);
        for animation in style.animations.iter() {
            for track in &animation.keyframes.tracks {
                self.unproved.insert(track.attr);
            }
        }

        for variable in self.variables.values_mut() {
            let is_reader = style.declared.variables.contains(&variable.declaration);
            if is_reader && !variable.readers.contains(&element) {
                Arc::make_mut(&mut variable.readers).insert(element);
            }
        }
    }
}

fn block_mentions(block: &DeclarationBlock, name: &str) -> bool {
    let mut raw_declarations = block.variables().chain(block.timing());
    values_mention(block.values(), name)
        || raw_declarations.any(|raw| *raw.name == *name || may_name(&raw.text, name))
}

fn values_mention<'a>(mut values: impl Iterator<Item = (Attr, &'a Value)>, name: &str) -> bool {
    values
        .any(|(_, value)| matches!(value, Value::Pending(pending) if may_name(&pending.text, name)))
}

/// An escape could spell any name. `--bar1` is not the start of `--bar10`.
fn may_name(text: &str, name: &str) -> bool {
    let goes_on = |rest: &str| rest.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '-');
    let mut places = text.match_indices(name);
    text.contains('\\') || places.any(|(index, _)| !goes_on(&text[index + name.len()..]))
}
