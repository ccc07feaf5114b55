//! Checks a value that an event sets, and finds what it changes on which elements. The timeline is
//! only read, so an edit that is refused leaves nothing behind.

use super::classes::classes_at;
use super::timeline::Timeline;
use crate::base::error::{Error, Result, quote};
use crate::base::spelling::suggestion;
use crate::css::style::{
    AnimatedClass, Cascade, DocumentState, FROM_OUTSIDE, Interaction, Setting, WrittenAttribute,
    has_substitution,
};
use crate::css::value::Attr;
use crate::document::{Edit, Element, ElementId, custom_property_name};
use crate::timing::Time;

/// These mean something only in the declaration that they are written in.
const WIDE_KEYWORDS: [&str; 5] = ["", "initial", "inherit", "unset", "revert"];

#[derive(Default)]
pub struct CheckedEdit<'a> {
    pub(super) texts: Vec<(ElementId, &'a str)>,
    pub(super) attributes: Vec<(ElementId, WrittenAttribute)>,
    /// The name and the value of a variable that goes straight to its readers.
    pub(super) variable: Option<(String, &'a str)>,
}

impl Timeline {
    pub fn check_edit<'a>(&self, now: Time, edit: &'a Edit) -> Result<CheckedEdit<'a>> {
        let dom = &self.document.dom;
        let mut checked = CheckedEdit::default();

        match edit {
            Edit::Text { id, text } => {
                checked.texts = dom.text_replacements(dom.named(id)?, text)?
            }
            Edit::Set { id, name, value } => {
                checked.attributes = self.attributes_for(now, dom.named(id)?, name, value)?;
            }
            Edit::Var { name, value } => {
                // This checks the value, even where the root then gets the placeholder instead.
                let name = custom_property_name(name);
                checked.attributes = self.attributes_for(now, ElementId::ROOT, &name, value)?;

                if self.can_go_straight_to_readers(&name, value) {
                    checked.attributes =
                        self.attributes_for(now, ElementId::ROOT, &name, FROM_OUTSIDE)?;
                    checked.variable = Some((name, value.trim()));
                }
            }
        }
        Ok(checked)
    }

    /// Whether a variable has the same value wherever it is declared. A registered one is computed on
    /// the root, and may have a transition there.
    fn can_go_straight_to_readers(&self, name: &str, value: &str) -> bool {
        !self.document.sheet.registrations.contains_key(name)
            && !has_substitution(value)
            && !value.contains(['!', '/'])
            && !WIDE_KEYWORDS.contains(&value.trim())
    }

    fn attributes_for(
        &self,
        now: Time,
        id: ElementId,
        name: &str,
        value: &str,
    ) -> Result<Vec<(ElementId, WrittenAttribute)>> {
        let (dom, sheet) = (&self.document.dom, &self.document.sheet);
        let element = self.outside.elements.element(dom, id);
        let setting = Setting::new(element, name, value)?;
        check_setting(element, &setting, name, value)?;

        let mut classes: Vec<AnimatedClass> = (0..self.document.class_groups.len())
            .flat_map(|group| classes_at(self, group, now).value)
            .collect();
        classes.sort_by_key(|animated| animated.element);

        // A rule that needs the pointer does not count, so it goes on winning over an attribute.
        let without_pointer = Interaction::default();
        let state = DocumentState::new(&without_pointer, &classes);
        let media = sheet.possible_media(&self.environment);
        let mut cascade =
            Cascade::new(dom, sheet, &media, state.with_edits(&self.outside.elements));

        let written = setting.written(id, Some(&mut cascade))?;
        Ok(written.into_iter().map(|written| (id, written)).collect())
    }
}

/// An event can set what styles are made from. Links and timing are followed once, by loading.
fn check_setting(element: &Element, setting: &Setting, name: &str, value: &str) -> Result<()> {
    let is_in_style = setting.is_property() || setting.attr.is_some_and(|attr| attr != Attr::Href);

    if let Some(meant) = setting.meant_name() {
        let suggestion = suggestion(Some(meant));
        let message = format!("{} is not an attribute or a property", quote(name));
        return Err(Error::argument(message + &suggestion));
    }
    if element.tag().is_timed() || !setting.is_for_selectors() && !is_in_style {
        let (name, tag) = (quote(name), &element.name);
        return Err(Error::argument(format!(
            "an event cannot set {name} on <{tag}>; give it to `set` as the document is loaded"
        )));
    }
    if !setting.is_valid() {
        let message = format!("{} is not a valid {name}", quote(value));
        return Err(Error::argument(message));
    }
    Ok(())
}
