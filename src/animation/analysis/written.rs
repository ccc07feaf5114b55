//! All that a document says, whichever element it is for.

use crate::animation::compiled::CompiledDocument;
use crate::css::style::DeclarationBlock;
use crate::css::value::{Attr, Value};

/// Every rule, keyframe and `style` attribute, given which media query lists may hold.
pub fn all_blocks<'a>(
    document: &'a CompiledDocument,
    media: &'a [bool],
) -> impl Iterator<Item = &'a DeclarationBlock> {
    let sheet = &document.sheet;
    let keyframes = sheet
        .all_keyframes(media)
        .flat_map(|(_, rule)| &rule.blocks);
    let elements = document.dom.elements();

    sheet
        .blocks(media)
        .chain(keyframes.map(|keyframe| &keyframe.declarations))
        .chain(elements.filter_map(|(id, _)| document.declarations(id).inline.as_deref()))
}

/// Every value in those, in an attribute or in an animation element.
pub fn all_values<'a>(
    document: &'a CompiledDocument,
    media: &'a [bool],
) -> impl Iterator<Item = (Attr, &'a Value)> {
    let of_elements = document
        .dom
        .elements()
        .flat_map(|(id, _)| document.own_values(id));
    all_blocks(document, media)
        .flat_map(DeclarationBlock::values)
        .chain(of_elements)
}
