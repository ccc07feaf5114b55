//! Runs the cascade over a document, and starts the CSS animations and transitions that it
//! gives.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiled::CompiledDocument;
use super::css::{AnimationStarter, CascadedStyle, StyleBeforeChange};
use super::outside::OutsideValues;
use super::smil::EffectRank;
use super::subjects::{Subject, SubjectId};
use crate::base::error::{Result, Warnings, quote};
use crate::base::spelling::nearest;
use crate::css::style::{Cascade, DeclaredStyle, DocumentState, SelectorReach, Style};
use crate::css::value::{Attr, Keyword};
use crate::document::ElementId;
use crate::timing::Time;

/// A document in one environment.
#[derive(Clone, Copy)]
pub struct Restyler<'a> {
    pub document: &'a CompiledDocument,
    pub media: &'a [bool],
    /// What the root inherits.
    pub initial: &'a Arc<Style>,
    pub outside: &'a OutsideValues,
}

/// What selectors see until some time, and from then on.
pub struct StyleChange<'a> {
    pub time: Time,
    pub before: DocumentState<'a>,
    pub state: DocumentState<'a>,
    /// The elements that have been given values from outside, and how far those can be seen.
    pub edited: &'a [(ElementId, SelectorReach)],
    /// Whether the change starts no transitions.
    pub is_sudden: bool,
}

impl<'a> StyleChange<'a> {
    pub fn new(time: Time, before: DocumentState<'a>, state: DocumentState<'a>) -> Self {
        Self {
            time,
            before,
            state,
            edited: &[],
            is_sudden: false,
        }
    }
}

pub type NewStyle = (SubjectId, Arc<CascadedStyle>);

/// One run of the cascade over some subjects, parents first.
struct RestylePass<'a> {
    document: &'a CompiledDocument,
    outside: &'a OutsideValues,
    cascade: Cascade<'a>,
    starter: AnimationStarter<'a>,
    bases: BaseStyles<'a>,
    time: Time,
}

impl<'a> Restyler<'a> {
    /// What each subject has before any event.
    pub fn first_styles(self, warnings: &mut Warnings) -> Result<Arc<[Arc<CascadedStyle>]>> {
        let mut pass = self.pass(Time::ZERO, DocumentState::AT_FIRST);

        let mut styles = Vec::with_capacity(self.document.subjects.iter().len());
        for (id, subject) in self.document.subjects.iter() {
            let position = self.document.dom[subject.element].position;
            let style = pass
                .first_style(id, subject)
                .map_err(|error| error.at(position))?;

            if style.declared.has_css_transform && subject.copy_root.is_none() {
                self.warn_of_hidden_transforms(subject.element, warnings);
            }
            for name in pass.starter.missing_names.drain(..) {
                let names = self
                    .document
                    .sheet
                    .all_keyframes(self.media)
                    .map(|(name, _)| name);
                let suggestion = warnings.suggest(|| nearest(&name, names));
                let name = quote(&name);
                let message =
                    format!("there is no @keyframes {name}, so this animation is ignored");
                warnings.add(position, message + &suggestion);
            }
            styles.push(Arc::new(style));
        }
        Ok(styles.into())
    }

    /// The styles that a change gives, for the subjects that it affects, and how many were looked at.
    /// Those are only the ones that selectors or inheritance can reach. `before` gives what each had
    /// until then.
    pub fn changed_styles(
        self,
        change: &StyleChange,
        before: impl Fn(SubjectId) -> Arc<CascadedStyle>,
    ) -> Result<(Vec<NewStyle>, usize)> {
        let CompiledDocument { dom, subjects, .. } = self.document;
        let mut pass = self.pass(change.time, change.state);
        let mut bases_before = BaseStyles::new(self.initial);
        let declared_before = |id| before(id).declared.clone();

        // Parents have lower numbers than their children, and so come first.
        let mut pending = self.reached_subjects(change);
        let mut changed = Vec::new();
        let mut visits = 0;
        while let Some((id, work)) = pending.pop_first() {
            visits += 1;
            let subject = subjects.get(id);
            let cascaded = before(id);
            let declared = if work.is_reached {
                pass.declared_style(subject)?
            } else {
                cascaded.declared.clone()
            };
            let differs =
                !Arc::ptr_eq(&declared, &cascaded.declared) && declared != cascaded.declared;

            // Base styles are only for children to inherit, and for animations to start from.
            let is_leaf = subjects.children(dom, subject).is_empty();
            if is_leaf && declared.timing.is_empty() && !cascaded.has_transitions() {
                if differs {
                    changed.push((id, Arc::new(CascadedStyle::still(declared))));
                }
                continue;
            }

            let parent = subjects.parent(dom, subject);
            bases_before.add_ancestors(self.document, parent, declared_before);
            pass.bases
                .add_ancestors(self.document, parent, declared_before);
            let base_before = bases_before.add(id, parent, &cascaded.declared);
            let base = pass.bases.add(id, parent, &declared);

            let is_affected = differs || work.has_affected_parent;
            if is_affected || work.are_descendants_reached {
                for child in subjects.children(dom, subject) {
                    let of_child = pending.entry(child).or_default();
                    of_child.is_reached |= work.are_descendants_reached;
                    of_child.are_descendants_reached |= work.are_descendants_reached;
                    of_child.has_affected_parent = is_affected;
                }
            }

            // What an element inherits can start its transitions, or change the variables of its
            // animations.
            if !differs && (!is_affected || declared.timing.is_empty()) {
                continue;
            }

            let starting = if change.is_sudden {
                Some(Style::clone(&base.style))
            } else if base_before.is_hidden {
                pass.starting_style(subject)?
            } else {
                None
            };
            let before = StyleBeforeChange {
                cascaded: Some(&cascaded),
                base: starting.as_ref().unwrap_or(&base_before.style),
            };
            let style = pass
                .starter
                .start(declared, &base.style, Some(before), pass.time);
            changed.push((id, Arc::new(style)));
        }
        Ok((changed, visits))
    }

    fn reached_subjects(self, change: &StyleChange) -> BTreeMap<SubjectId, RestyleWork> {
        let CompiledDocument {
            dom,
            sheet,
            subjects,
            ..
        } = self.document;
        let mut reached = BTreeMap::<SubjectId, RestyleWork>::new();

        let [before, state] =
            [change.before, change.state].map(|state| state.with_edits(&self.outside.elements));
        let by_selectors = sheet.dependencies.reached(dom, before, state);

        for &(element, reach) in by_selectors.iter().chain(change.edited) {
            let elements: Vec<ElementId> = match reach {
                SelectorReach::Itself => dom.pseudo_elements_of(element).chain([element]).collect(),
                SelectorReach::Subtree => vec![element],
                SelectorReach::Siblings => vec![dom[element].parent.unwrap_or(element)],
                SelectorReach::Everywhere => {
                    let work = RestyleWork {
                        is_reached: true,
                        ..RestyleWork::default()
                    };
                    return subjects.iter().map(|(id, _)| (id, work)).collect();
                }
            };

            for id in elements
                .into_iter()
                .flat_map(|element| subjects.all_of(dom, element))
            {
                let work = reached.entry(id).or_default();
                work.is_reached = true;
                work.are_descendants_reached |= reach > SelectorReach::Itself;
            }
        }
        reached
    }

    fn pass<'p>(self, time: Time, state: DocumentState<'p>) -> RestylePass<'p>
    where
        'a: 'p,
    {
        let CompiledDocument { dom, sheet, .. } = self.document;
        let state = state.with_edits(&self.outside.elements);
        RestylePass {
            document: self.document,
            outside: self.outside,
            cascade: Cascade::new(dom, sheet, self.media, state),
            starter: AnimationStarter::new(sheet, self.media),
            bases: BaseStyles::new(self.initial),
            time,
        }
    }

    fn warn_of_hidden_transforms(self, target: ElementId, warnings: &mut Warnings) {
        const MESSAGE: &str = "the target's CSS transform overrides its attribute, \
                               so this <animateTransform> is not seen; write that as a transform attribute";

        for effect in self.document.effects_on(target, Attr::Transform) {
            if effect.rank == EffectRank::Attribute {
                let animation = self.document.timed_elements[effect.timed];
                warnings.add(self.document.dom[animation].position, MESSAGE);
            }
        }
    }
}

impl RestylePass<'_> {
    fn first_style(&mut self, id: SubjectId, subject: Subject) -> Result<CascadedStyle> {
        let parent = self.document.subjects.parent(&self.document.dom, subject);
        let declared = self.declared_style(subject)?;

        // Only children and pseudo-elements will ask for it again, and most elements have neither.
        let element = &self.document.dom[subject.element];
        let base = if element.children().next().is_none() && !element.is_html() {
            Arc::new(self.bases.compute(parent, &declared))
        } else {
            self.bases.add(id, parent, &declared).style
        };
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
        let own = self.outside.declarations(self.document, subject.element);
        let declared = self.cascade.declared_style(subject.element, own)?;
        Ok(self.with_variables(subject, declared))
    }

    fn starting_style(&mut self, subject: Subject) -> Result<Option<Style>> {
        self.cascade.enter_tree(subject.copy_root);
        let own = self.outside.declarations(self.document, subject.element);
        let declared = self.cascade.starting_style(subject.element, own)?;
        let declared = declared.map(|declared| self.with_variables(subject, declared));

        let parent = || self.document.subjects.parent(&self.document.dom, subject);
        Ok(declared.map(|declared| self.bases.compute(parent(), &declared)))
    }

    fn with_variables(&self, subject: Subject, declared: Arc<DeclaredStyle>) -> Arc<DeclaredStyle> {
        self.outside
            .with_variables(self.document, subject.element, declared)
    }
}

/// Why a subject is looked at again.
#[derive(Clone, Copy, Default)]
struct RestyleWork {
    /// Whether selectors may match it otherwise.
    is_reached: bool,
    are_descendants_reached: bool,
    /// Whether the element may inherit something else.
    has_affected_parent: bool,
}

/// The base styles of the subjects that have been looked at, and of their ancestors.
struct BaseStyles<'a> {
    initial: &'a Arc<Style>,
    styles: FxHashMap<SubjectId, BaseStyle>,
}

#[derive(Clone)]
struct BaseStyle {
    style: Arc<Style>,
    for_children: Arc<Style>,
    /// Whether the element or an ancestor has `display: none`.
    is_hidden: bool,
}

impl<'a> BaseStyles<'a> {
    fn new(initial: &'a Arc<Style>) -> Self {
        Self {
            initial,
            styles: FxHashMap::default(),
        }
    }

    /// The parent must have been added.
    fn compute(&self, parent: Option<SubjectId>, declared: &DeclaredStyle) -> Style {
        match parent.map(|parent| &self.styles[&parent]) {
            Some(parent) => Style::base(declared, &parent.style, &parent.for_children),
            None => Style::base(declared, self.initial, self.initial),
        }
    }

    fn add(
        &mut self,
        id: SubjectId,
        parent: Option<SubjectId>,
        declared: &DeclaredStyle,
    ) -> BaseStyle {
        let style = Arc::new(self.compute(parent, declared));
        let base = BaseStyle {
            for_children: style.for_children(&style),
            is_hidden: style.specifies(Attr::Display, Keyword::None)
                || parent.is_some_and(|parent| self.styles[&parent].is_hidden),
            style,
        };
        self.styles.insert(id, base.clone());
        base
    }

    /// Adds those that are missing, from `nearest` up.
    fn add_ancestors(
        &mut self,
        document: &CompiledDocument,
        nearest: Option<SubjectId>,
        declared: impl Fn(SubjectId) -> Arc<DeclaredStyle>,
    ) {
        let CompiledDocument { dom, subjects, .. } = document;
        let parent_of = |&id: &SubjectId| subjects.parent(dom, subjects.get(id));

        let ancestors = std::iter::successors(nearest, parent_of);
        let missing: Vec<SubjectId> = ancestors
            .take_while(|id| !self.styles.contains_key(id))
            .collect();
        for id in missing.into_iter().rev() {
            self.add(id, parent_of(&id), &declared(id));
        }
    }
}
