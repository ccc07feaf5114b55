//! The things that the cascade gives a style to.
//!
//! Selectors match in the tree that a `<use>` makes, where the copied element has no parent and no
//! siblings (SVG 2 §5.6.3). So besides each element where it stands, there is a subject for it
//! under each of its ancestors that a `<use>` shows. All the copies of one such ancestor share those.

use rustc_hash::FxHashMap;

use crate::document::{Dom, ElementId};
use crate::error::Result;
use crate::limits;

/// The elements where they stand come first, each with its own index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// For each copy root, the index of its own subject. Its descendants follow that.
    copies: FxHashMap<ElementId, usize>,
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
                first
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

    /// `copy_root` is the element or one of its ancestors.
    pub fn find(&self, element: ElementId, copy_root: Option<ElementId>) -> SubjectId {
        match copy_root.and_then(|root| Some((root, self.copies.get(&root)?))) {
            Some((root, first)) => SubjectId(first + element.index() - root.index()),
            None => SubjectId::in_place(element),
        }
    }

    /// What a subject inherits from. For the root of a copy that is any `<use>`, so the parent of
    /// the original stands in.
    pub fn parent(&self, dom: &Dom, subject: Subject) -> Option<SubjectId> {
        let copy_root = subject.copy_root.filter(|root| *root != subject.element);
        Some(self.find(dom[subject.element].parent?, copy_root))
    }
}
