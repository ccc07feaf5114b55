//! Runs the cascade over a whole document, and starts the CSS animations and transitions that it
//! gives.

use std::sync::Arc;

use super::compiled::CompiledDocument;
use super::css::{AnimationStarter, CascadedStyle, StyleBeforeChange};
use super::smil::EffectRank;
use crate::document::{Element, ElementId};
use crate::error::{Result, Warnings, quote};
use crate::style::{AnimatedClass, Cascade, DeclaredStyle, Interaction, Style};
use crate::timing::Time;
use crate::value::Attr;

/// A document in one environment.
#[derive(Clone, Copy)]
pub struct Restyler<'a> {
    pub document: &'a CompiledDocument,
    pub media: &'a [bool],
    /// What the root inherits.
    pub initial: &'a Arc<Style>,
}

/// What selectors see from some time on.
pub struct StyleChange<'a> {
    pub time: Time,
    pub interaction: &'a Interaction,
    pub classes: &'a [AnimatedClass],
}

impl Restyler<'_> {
    /// What each element has before any event.
    pub fn first_styles(self, warnings: &mut Warnings) -> Result<Arc<[Arc<CascadedStyle>]>> {
        let CompiledDocument {
            dom,
            sheet,
            declarations,
            ..
        } = self.document;
        let no_interaction = Interaction::default();
        let mut cascade = Cascade::new(dom, sheet, self.media, &no_interaction, &[]);
        let mut starter = AnimationStarter::new(sheet, self.media);
        let mut bases = BaseStyles::new(self.initial);

        let mut styles = Vec::with_capacity(dom.len());
        for ((id, element), own) in dom.elements().zip(declarations) {
            let declared = cascade
                .declared_style(id, own)
                .map_err(|error| error.at(element.position))?;
            if declared.has_css_transform {
                self.warn_of_hidden_transforms(id, warnings);
            }

            let base = bases.push(element, &declared);
            base.variables
                .check()
                .map_err(|error| error.at(element.position))?;
            styles.push(Arc::new(starter.start(declared, &base, None, Time::ZERO)));

            for name in starter.missing_names.drain(..) {
                let name = quote(&name);
                let message =
                    format!("there is no @keyframes {name}, so this animation is ignored");
                warnings.add(element.position, message);
            }
        }
        Ok(styles.into())
    }

    /// The styles that a change gives, for the elements that it affects. `before` gives what each
    /// had until then.
    pub fn changed_styles<'s>(
        self,
        change: &StyleChange,
        before: impl Fn(ElementId) -> &'s CascadedStyle,
    ) -> Result<Vec<(ElementId, Arc<CascadedStyle>)>> {
        let CompiledDocument {
            dom,
            sheet,
            declarations,
            ..
        } = self.document;
        let mut cascade = Cascade::new(dom, sheet, self.media, change.interaction, change.classes);
        let mut starter = AnimationStarter::new(sheet, self.media);
        let mut bases_before = BaseStyles::new(self.initial);
        let mut bases_after = BaseStyles::new(self.initial);

        let mut is_affected = vec![false; dom.len()];
        let mut changed = Vec::new();
        for ((id, element), own) in dom.elements().zip(declarations) {
            let cascaded = before(id);
            let declared = cascade.declared_style(id, own)?;
            let base_before = bases_before.push(element, &cascaded.declared);
            let base_after = bases_after.push(element, &declared);

            let differs =
                !Arc::ptr_eq(&declared, &cascaded.declared) && declared != cascaded.declared;
            let inherits_change = element
                .parent
                .is_some_and(|parent| is_affected[parent.index()]);
            is_affected[id.index()] = differs || inherits_change;

            // What an element inherits can start its transitions, or change the variables of its
            // animations.
            if differs || inherits_change && !declared.timing.is_empty() {
                let before = StyleBeforeChange {
                    cascaded,
                    base: &base_before,
                };
                changed.push((
                    id,
                    Arc::new(starter.start(declared, &base_after, Some(before), change.time)),
                ));
            }
        }
        Ok(changed)
    }

    fn warn_of_hidden_transforms(self, target: ElementId, warnings: &mut Warnings) {
        const MESSAGE: &str = "the target's CSS transform overrides its attribute, \
                               so this <animateTransform> is not seen";

        for effect in self.document.effects_on(target, Attr::Transform) {
            if effect.rank == EffectRank::Attribute {
                let animation = self.document.timed_elements[effect.timed];
                warnings.add(self.document.dom[animation].position, MESSAGE);
            }
        }
    }
}

/// The base style of each element so far, and what its children inherit.
struct BaseStyles<'a> {
    initial: &'a Arc<Style>,
    styles: Vec<Arc<Style>>,
    for_children: Vec<Arc<Style>>,
}

impl<'a> BaseStyles<'a> {
    fn new(initial: &'a Arc<Style>) -> Self {
        Self {
            initial,
            styles: Vec::new(),
            for_children: Vec::new(),
        }
    }

    /// Elements must come in document order.
    fn push(&mut self, element: &Element, declared: &DeclaredStyle) -> Arc<Style> {
        let style = Arc::new(match element.parent.map(ElementId::index) {
            Some(parent) => Style::base(declared, &self.styles[parent], &self.for_children[parent]),
            None => Style::base(declared, self.initial, self.initial),
        });

        self.for_children.push(style.for_children(&style));
        self.styles.push(style.clone());
        style
    }
}
