//! Finds each different set of CSS animations that an element can be drawn with.
//!
//! The copies that `<use>` makes share their styles, but not their custom properties. So where an
//! animation reads `var()`, each copy is visited with the variables that it inherits.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::drawn::DrawnElements;
use crate::animation::css::{CascadedStyle, CssAnimation};
use crate::animation::subjects::SubjectId;
use crate::animation::timeline::Timeline;
use crate::base::{limits, stack};
use crate::css::style::{RawDeclaration, Variables};
use crate::document::{ElementId, Tag};

/// Events and classes give an element no more sets of variables than this that are told apart.
const MAX_VARIANTS: usize = 32;

/// An element as it is styled in one or more places.
pub struct StyledInstance {
    pub element: ElementId,
    pub subject: SubjectId,
    /// What it inherits, if it is a copy whose animations may read that.
    inherited: Option<Arc<Variables>>,
    pub presence: Presence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    /// The instance is never drawn.
    Unused,
    /// The instance has these variables only until an event or a class changes them for good.
    Passing,
    Lasting,
}

/// The instances whose styles ever animate or change.
pub struct StyledInstances {
    /// In document order.
    pub all: Vec<StyledInstance>,
    /// False if a copy may have a timing that is not among them.
    pub is_complete: bool,
}

impl StyledInstance {
    /// What plays while its subject has some style.
    pub fn animations(&self, timeline: &Timeline, style: &CascadedStyle) -> Arc<[CssAnimation]> {
        match &self.inherited {
            Some(inherited) if style.animations_read_variables => timeline
                .animation_starter()
                .animations_in_copy(style, inherited),
            _ => style.animations.clone(),
        }
    }
}

impl StyledInstances {
    pub fn of(timeline: &Timeline, drawn: &DrawnElements) -> Self {
        let document = &timeline.document;
        let mut all = Vec::new();
        let mut readers = FxHashSet::default();

        for (id, subject) in document.subjects.iter() {
            let first = timeline.styles.first(id);
            let is_still = first.animations.is_empty() && !first.has_transitions();
            if is_still
                && !first.animations_read_variables
                && timeline.styles.changes(id).next().is_none()
            {
                continue;
            }

            let element = subject.element;
            let is_in_place = subject.copy_root.is_none() && drawn.is_in_place(element);
            let reads_variables = drawn.is_in_copies(element)
                && styles_of(timeline, id).any(|(style, _)| style.animations_read_variables);
            if reads_variables {
                readers.insert(id);
            }

            let presence = match drawn.is_in_copies(element) {
                _ if is_in_place => Presence::Lasting,
                // The walk through the copies finds it.
                true if reads_variables => continue,
                true => Presence::Lasting,
                false => Presence::Unused,
            };
            all.push(StyledInstance {
                element,
                subject: id,
                inherited: None,
                presence,
            });
        }

        let mut instances = Self {
            all,
            is_complete: true,
        };
        if !readers.is_empty() {
            CopyWalk::new(timeline, readers, &mut instances).visit_document(drawn);
        }
        instances.all.sort_by_key(|instance| instance.element);
        instances
    }
}

/// Each style that a subject ever has, and whether it may have that for ever or again and again.
fn styles_of(
    timeline: &Timeline,
    subject: SubjectId,
) -> impl Iterator<Item = (&CascadedStyle, bool)> {
    let history = &timeline.styles;
    let never_changes = history.changes(subject).next().is_none();

    let latest_first = history.changes(subject).rev().enumerate();
    latest_first
        .flat_map(|(age, (_, phase))| phase.styles().map(move |style| (&**style, age == 0)))
        .chain([(&**history.first(subject), never_changes)])
}

/// What an element passes on to its children.
#[derive(Clone)]
struct Inheritance {
    /// Each set of variables that it has at some time, and whether that lasts.
    variants: Vec<(Arc<Variables>, bool)>,
    /// The variables that keyframes or transitions change, and those that may be made from them.
    moving: Vec<Arc<str>>,
}

impl Inheritance {
    fn has_moving_part(&self, declaration: &RawDeclaration) -> bool {
        self.moving
            .iter()
            .any(|name| declaration.text.contains(&**name))
    }

    fn add_moving(&mut self, name: &Arc<str>) {
        if !self.moving.contains(name) {
            self.moving.push(name.clone());
        }
    }

    /// Declarations may refer to one another in any order, so this goes on until it finds no more.
    fn add_derived(&mut self, declarations: &[RawDeclaration]) {
        let mut known = 0;
        while known < self.moving.len() {
            known = self.moving.len();
            for declaration in declarations {
                if self.has_moving_part(declaration) {
                    self.add_moving(&declaration.name);
                }
            }
        }
    }
}

struct CopyWalk<'a> {
    timeline: &'a Timeline,
    /// The subjects whose animations ever read a variable.
    readers: FxHashSet<SubjectId>,
    /// For each element, whether it is or holds a reader or a `<use>`.
    leads_on: Vec<bool>,
    /// The elements that the `<use>` elements on the way here show.
    copy_roots: Vec<ElementId>,
    /// Each reader that has been added, with the address of its variables, which `instances` keeps
    /// alive, and with whether those last.
    added: FxHashSet<(SubjectId, *const Variables, bool)>,
    visits: usize,
    instances: &'a mut StyledInstances,
}

impl<'a> CopyWalk<'a> {
    fn new(
        timeline: &'a Timeline,
        readers: FxHashSet<SubjectId>,
        instances: &'a mut StyledInstances,
    ) -> Self {
        let document = &timeline.document;
        let dom = &document.dom;

        let uses = dom
            .elements()
            .filter(|(_, element)| element.tag() == Tag::Use);
        let of_readers = readers.iter().map(|&id| document.subjects.get(id).element);
        let mut leads_on = vec![false; dom.len()];
        for element in of_readers.chain(uses.map(|(id, _)| id)) {
            for ancestor in dom.ancestry(element) {
                if std::mem::replace(&mut leads_on[ancestor.index()], true) {
                    break;
                }
            }
        }

        Self {
            timeline,
            readers,
            leads_on,
            copy_roots: Vec::new(),
            added: FxHashSet::default(),
            visits: 0,
            instances,
        }
    }

    fn visit_document(mut self, drawn: &DrawnElements) {
        let initial = Inheritance {
            variants: vec![(self.timeline.initial.variables.clone(), true)],
            moving: Vec::new(),
        };

        // Each other file that is referred into has a root of its own.
        let elements = self.timeline.document.dom.elements();
        for (root, _) in elements.filter(|(_, element)| element.parent.is_none()) {
            self.visit(root, &initial, drawn);
        }
    }

    fn visit(&mut self, id: ElementId, inherited: &Inheritance, drawn: &DrawnElements) {
        let copy_root = self.copy_roots.last().copied();
        if !self.leads_on[id.index()] || copy_root.is_none() && !drawn.is_in_place(id) {
            return;
        }
        self.visits += 1;
        if !limits::ELEMENTS.allows(self.visits) {
            self.instances.is_complete = false;
            return;
        }

        let document = &self.timeline.document;
        let subject = document.subjects.find(id, copy_root);
        if copy_root.is_some() && self.readers.contains(&subject) {
            self.add_reader(id, subject, inherited);
        }
        let own = self.inheritance(subject, inherited);

        let dom = &document.dom;
        for child in dom[id].children().chain(dom.pseudo_elements_of(id)) {
            stack::descend(|| self.visit(child, &own, drawn));
        }
        if dom[id].tag() != Tag::Use {
            return;
        }

        for target in document.link_targets(id) {
            if !self.copy_roots.contains(&target) {
                self.copy_roots.push(target);
                stack::descend(|| self.visit(target, &own, drawn));
                self.copy_roots.pop();
            }
        }
    }

    fn add_reader(&mut self, element: ElementId, subject: SubjectId, inherited: &Inheritance) {
        for (style, _) in styles_of(self.timeline, subject) {
            let mut own = inherited.clone();
            own.add_derived(&style.declared.variables);

            // Such a timing may be another at each moment.
            if style
                .declared
                .timing
                .iter()
                .any(|raw| own.has_moving_part(raw))
            {
                self.instances.is_complete = false;
            }
        }

        for (variables, lasts) in &inherited.variants {
            if self.added.insert((subject, Arc::as_ptr(variables), *lasts)) {
                self.instances.all.push(StyledInstance {
                    element,
                    subject,
                    inherited: Some(variables.clone()),
                    presence: if *lasts {
                        Presence::Lasting
                    } else {
                        Presence::Passing
                    },
                });
            }
        }
    }

    fn inheritance(&mut self, subject: SubjectId, inherited: &Inheritance) -> Inheritance {
        let mut own = Inheritance {
            variants: Vec::new(),
            moving: inherited.moving.clone(),
        };

        // Those that last come first, so a declaration that is seen again adds nothing.
        let mut seen: Vec<&[RawDeclaration]> = Vec::new();
        for (style, lasts) in styles_of(self.timeline, subject) {
            for name in style.animated_variables(&style.animations) {
                own.add_moving(name);
            }

            let declarations = &style.declared.variables[..];
            own.add_derived(declarations);
            if !seen.contains(&declarations) {
                seen.push(declarations);
                let variants = inherited.variants.iter();
                own.variants
                    .extend(variants.map(|(variables, outer_lasts)| {
                        (variables.with(declarations), lasts && *outer_lasts)
                    }));
            }

            if own.variants.len() > MAX_VARIANTS {
                own.variants.truncate(MAX_VARIANTS);
                self.instances.is_complete = false;
                break;
            }
        }
        own
    }
}
