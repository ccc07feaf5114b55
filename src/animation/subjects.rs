//! The things that the cascade gives a style to.
//!
//! Selectors match in the tree that a `<use>` makes, where the copied element has no parent and no
//! siblings (SVG 2 §5.6.3). So besides each element where it stands, there is a subject for it
//! under each of its ancestors that a `<use>` shows. All the copies of one such ancestor share those.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::error::Result;
use crate::base::limits;
use crate::document::{Dom, ElementId};

/// The elements where they stand come first, each with its own index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SubjectId(usize);

#[derive(Clone, Copy, Debug)]
pub struct Subject {
    pub element: ElementId,
    pub copy_root: Option<ElementId>,
}

#[derive(Debug, Default)]
pub struct SubjectList {
    /// Parents before their children.
    subjects: Vec<Subject>,
    /// For each copy root, the indices of its own subject and of its descendants'.
    copies: FxHashMap<ElementId, Range<usize>>,
}

impl SubjectId {
    pub fn in_place(element: ElementId) -> Self {
        Self(element.index())
    }

    pub fn index(self) -> usize {
        self.0
    }
}

impl SubjectList {
    pub fn new(dom: &Dom, copy_roots: impl IntoIterator<Item = ElementId>) -> Result<Self> {
        let mut subjects = Vec::with_capacity(dom.len());
        for (element, _) in dom.elements() {
            subjects.push(Subject {
                element,
                copy_root: None,
            });
        }

        let mut copies = FxHashMap::default();
        for root in copy_roots {
            copies.entry(root).or_insert_with(|| {
                let first = subjects.len();
                subjects.extend(dom.subtree(root).map(|element| Subject {
                    element,
                    copy_root: Some(root),
                }));
                first..subjects.len()
            });
            limits::ELEMENTS
                .check(subjects.len())
                .map_err(|error| error.at(dom[root].position))?;
        }
        Ok(Self { subjects, copies })
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (SubjectId, Subject)> {
        let subjects = self.subjects.iter().enumerate();
        subjects.map(|(index, subject)| (SubjectId(index), *subject))
    }

    pub fn get(&self, id: SubjectId) -> Subject {
        self.subjects[id.0]
    }

    /// `copy_root` is the element or one of its ancestors. Pseudo-elements are not copied.
    pub fn find(&self, element: ElementId, copy_root: Option<ElementId>) -> SubjectId {
        let copy = copy_root.and_then(|root| self.in_copy(element, root));
        copy.unwrap_or(SubjectId::in_place(element))
    }

    fn in_copy(&self, element: ElementId, root: ElementId) -> Option<SubjectId> {
        let mut indices = self.copies.get(&root)?.clone();
        indices
            .nth(element.index().checked_sub(root.index())?)
            .map(SubjectId)
    }

    /// An element where it stands, and in each copy.
    pub fn all_of(&self, dom: &Dom, element: ElementId) -> impl Iterator<Item = SubjectId> {
        let roots = dom
            .ancestry(element)
            .take_while(|_| !self.copies.is_empty());
        let in_copies = roots.filter_map(move |root| self.in_copy(element, root));
        std::iter::once(SubjectId::in_place(element)).chain(in_copies)
    }

    /// The subjects whose [`Self::parent`] a subject is.
    pub fn children(&self, dom: &Dom, subject: Subject) -> Vec<SubjectId> {
        let mut children = Vec::new();
        for child in dom[subject.element].children() {
            children.push(self.find(child, subject.copy_root));
            if subject.copy_root.is_none() {
                children.extend(self.in_copy(child, child));
            }
        }

        if subject.copy_root.is_none() {
            children.extend(
                dom.pseudo_elements_of(subject.element)
                    .map(SubjectId::in_place),
            );
        }
        children
    }

    /// What a subject inherits from. For the root of a copy that is any `<use>`, so the parent of
    /// the original stands in.
    pub fn parent(&self, dom: &Dom, subject: Subject) -> Option<SubjectId> {
        let copy_root = subject.copy_root.filter(|root| *root != subject.element);
        Some(self.find(dom[subject.element].parent?, copy_root))
    }
}
