//! Runs the cascade over a whole document, and starts the CSS animations and transitions that it
//! gives.

use std::sync::Arc;

use super::compiled::CompiledDocument;
use super::css::{AnimationStarter, CascadedStyle, StyleBeforeChange};
use super::smil::EffectRank;
use super::subjects::{Subject, SubjectId};
use crate::document::ElementId;
use crate::error::{Result, Warnings, quote};
use crate::style::{Cascade, DeclaredStyle, DocumentState, Interaction, Style};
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
    pub state: DocumentState<'a>,
}

/// One run of the cascade over every subject, parents first.
struct RestylePass<'a> {
    document: &'a CompiledDocument,
    cascade: Cascade<'a>,
    starter: AnimationStarter<'a>,
    bases: BaseStyles<'a>,
    time: Time,
}

impl<'a> Restyler<'a> {
    /// What each subject has before any event.
    pub fn first_styles(self, warnings: &mut Warnings) -> Result<Arc<[Arc<CascadedStyle>]>> {
        let no_interaction = Interaction::default();
        let mut pass = self.pass(&StyleChange {
            time: Time::ZERO,
            state: DocumentState::new(&no_interaction, &[]),
        });

        let mut styles = Vec::with_capacity(self.document.subjects.iter().len());
        for (_, subject) in self.document.subjects.iter() {
            let position = self.document.dom[subject.element].position;
            let style = pass
                .first_style(subject)
                .map_err(|error| error.at(position))?;

            if style.declared.has_css_transform && subject.copy_root.is_none() {
                self.warn_of_hidden_transforms(subject.element, warnings);
            }
            for name in pass.starter.missing_names.drain(..) {
                let name = quote(&name);
                let message =
                    format!("there is no @keyframes {name}, so this animation is ignored");
                warnings.add(position, message);
            }
            styles.push(Arc::new(style));
        }
        Ok(styles.into())
    }

    /// The styles that a change gives, for the subjects that it affects. `before` gives what each
    /// had until then.
    pub fn changed_styles<'s>(
        self,
        change: &StyleChange,
        before: impl Fn(SubjectId) -> &'s CascadedStyle,
    ) -> Result<Vec<(SubjectId, Arc<CascadedStyle>)>> {
        let CompiledDocument { dom, subjects, .. } = self.document;
        let mut pass = self.pass(change);
        let mut bases_before = BaseStyles::new(self.initial);

        let mut is_affected = Vec::with_capacity(subjects.iter().len());
        let mut was_hidden = Vec::with_capacity(subjects.iter().len());
        let mut changed = Vec::new();
        for (id, subject) in subjects.iter() {
            let parent = subjects.parent(dom, subject);
            let is_inherited = |flags: &[bool]| parent.is_some_and(|parent| flags[parent.index()]);

            let cascaded = before(id);
            let base_before = bases_before.push(parent, &cascaded.declared);
            was_hidden
                .push(is_inherited(&was_hidden) || base_before.specifies(Attr::Display, "none"));

            let declared = pass.declared_style(subject)?;
            let base = pass.bases.push(parent, &declared);
            let differs =
                !Arc::ptr_eq(&declared, &cascaded.declared) && declared != cascaded.declared;
            is_affected.push(differs || is_inherited(&is_affected));

            // What an element inherits can start its transitions, or change the variables of its
            // animations.
            if !differs && (!is_affected[id.index()] || declared.timing.is_empty()) {
                continue;
            }

            let starting = if was_hidden[id.index()] {
                pass.starting_style(subject)?
            } else {
                None
            };
            let before = StyleBeforeChange {
                cascaded: Some(cascaded),
                base: starting.as_ref().unwrap_or(&base_before),
            };
            changed.push((
                id,
                Arc::new(pass.starter.start(declared, &base, Some(before), pass.time)),
            ));
        }
        Ok(changed)
    }

    fn pass<'p>(self, change: &StyleChange<'p>) -> RestylePass<'p>
    where
        'a: 'p,
    {
        let CompiledDocument { dom, sheet, .. } = self.document;
        RestylePass {
            document: self.document,
            cascade: Cascade::new(dom, sheet, self.media, change.state),
            starter: AnimationStarter::new(sheet, self.media),
            bases: BaseStyles::new(self.initial),
            time: change.time,
        }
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

impl RestylePass<'_> {
    fn first_style(&mut self, subject: Subject) -> Result<CascadedStyle> {
        let parent = self.document.subjects.parent(&self.document.dom, subject);
        let declared = self.declared_style(subject)?;
        let base = self.bases.push(parent, &declared);
        base.variables.check()?;

        let starting = self.starting_style(subject)?;
        let before = starting.as_ref().map(|base| StyleBeforeChange {
            cascaded: None,
            base,
        });
        Ok(self.starter.start(declared, &base, before, self.time))
    }

    fn declared_style(&mut self, subject: Subject) -> Result<Arc<DeclaredStyle>> {
        self.cascade.enter_tree(subject.copy_root);
        let own = self.document.declarations(subject.element);
        self.cascade.declared_style(subject.element, own)
    }

    /// The subject must be the last that was cascaded.
    fn starting_style(&mut self, subject: Subject) -> Result<Option<Style>> {
        let own = self.document.declarations(subject.element);
        let declared = self.cascade.starting_style(subject.element, own)?;

        let parent = || self.document.subjects.parent(&self.document.dom, subject);
        Ok(declared.map(|declared| self.bases.compute(parent(), &declared)))
    }
}

/// The base style of each subject so far, and what its children inherit.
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

    fn compute(&self, parent: Option<SubjectId>, declared: &DeclaredStyle) -> Style {
        match parent.map(SubjectId::index) {
            Some(parent) => Style::base(declared, &self.styles[parent], &self.for_children[parent]),
            None => Style::base(declared, self.initial, self.initial),
        }
    }

    /// Subjects must come in order.
    fn push(&mut self, parent: Option<SubjectId>, declared: &DeclaredStyle) -> Arc<Style> {
        let style = Arc::new(self.compute(parent, declared));
        self.for_children.push(style.for_children(&style));
        self.styles.push(style.clone());
        style
    }
}
