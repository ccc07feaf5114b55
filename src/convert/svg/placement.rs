//! Finds where one element is in each scene.

use std::collections::BTreeSet;
use std::sync::Arc;

use kurbo::Affine;

use super::scenes::KeptScenes;
use super::survey::TransformSurvey;
use crate::base::error::Result;
use crate::base::stack;
use crate::document::{ElementId, Tag};
use crate::geometry::transform::to_affine;
use crate::scene::{Content, Node};
use crate::timing::{End, Time};

pub struct NodeFinder {
    element: ElementId,
    /// The elements on the way to it, or to a copy of it.
    leads: BTreeSet<ElementId>,
}

pub struct FoundNode {
    pub node: Arc<Node>,
    /// From its parent's coordinates to the canvas.
    pub parent_ctm: Affine,
}

impl NodeFinder {
    pub fn new(survey: TransformSurvey, element: ElementId) -> Self {
        let dom = survey.dom();
        let mut leads = BTreeSet::from_iter(dom.ancestry(element));
        let uses = dom.elements().filter(|(_, it)| it.tag() == Tag::Use);
        let mut uses: Vec<ElementId> = uses.map(|(id, _)| id).collect();

        loop {
            let shows_lead = |id: &mut ElementId| {
                let mut targets = survey.document().link_targets(*id);
                targets.any(|target| leads.contains(&target))
            };
            let found: Vec<ElementId> = uses.extract_if(.., shows_lead).collect();
            if found.is_empty() {
                return Self { element, leads };
            }
            leads.extend(found.into_iter().flat_map(|id| dom.ancestry(id)));
        }
    }

    /// The first place where it is drawn at a time, if any, and when the scene next changes.
    pub fn find(&self, scenes: &mut KeptScenes, time: Time) -> Result<(Option<FoundNode>, End)> {
        let (root, next_change) = scenes.at(time)?;
        Ok((self.search(&root, scenes.engine.view().camera), next_change))
    }

    fn search(&self, node: &Arc<Node>, parent_ctm: Affine) -> Option<FoundNode> {
        // The root is never replaced. What is wanted of it is the 3D context of its children.
        let is_wanted = match self.element {
            ElementId::ROOT => {
                node.element.is_none() && matches!(node.content, Content::Spatial(_))
            }
            element => node.element == Some(element),
        };
        if is_wanted {
            let node = node.clone();
            return Some(FoundNode { node, parent_ctm });
        }
        if node.element.is_some_and(|it| !self.leads.contains(&it)) {
            return None;
        }

        let ctm = parent_ctm * node.transform;
        stack::descend(|| match &node.content {
            Content::Spatial(spatial) => {
                self.search(&spatial.inner, ctm * to_affine(&spatial.matrix))
            }
            content => content
                .children()
                .iter()
                .find_map(|child| self.search(child, ctm)),
        })
    }
}
