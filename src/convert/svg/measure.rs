//! How large each element is drawn, which says how exact its numbers must be.

use kurbo::{Affine, Rect};
use rustc_hash::FxHashMap;

use crate::base::error::Result;
use crate::base::stack;
use crate::convert::tracks::largest_stretch;
use crate::document::ElementId;
use crate::geometry::transform::to_affine;
use crate::player::{Clip, Engine};
use crate::scene::{Content, Node};

/// The document is looked at so many times, from its start to the end of its clip.
const LOOKS: u8 = 24;

#[derive(Clone, Copy)]
pub struct ElementMeasure {
    /// In its own coordinates.
    pub bounds: Rect,
    /// Its parent's CTM, when that enlarges most.
    pub parent_ctm: Affine,
    pub is_drawn: bool,
}

impl ElementMeasure {
    pub fn stretch(self) -> f64 {
        largest_stretch(self.parent_ctm)
    }
}

/// They are taken once, when the first is asked for, since most documents need none.
#[derive(Default)]
pub struct ElementMeasures(Option<FxHashMap<ElementId, ElementMeasure>>);

impl ElementMeasures {
    pub fn of(&mut self, element: ElementId, engine: &mut Engine) -> Result<ElementMeasure> {
        if self.0.is_none() {
            let mut all = FxHashMap::default();
            let length = Clip::after_lead_in(&engine.playback.session.extent()).end();
            for step in 0..=LOOKS {
                let scene = engine
                    .playback
                    .scene(length.scaled(f64::from(step) / f64::from(LOOKS)))?;
                measure(&scene.root, engine.view().camera, &mut all);
            }
            self.0 = Some(all);
        }

        // A gradient's unit may be a whole shape, so what is not found is taken for that large.
        let found = self.0.as_ref().and_then(|all| all.get(&element));
        Ok(found.copied().unwrap_or(ElementMeasure {
            bounds: Rect::new(-2.0, -2.0, 2.0, 2.0),
            parent_ctm: Affine::scale(engine.view().canvas_rect().size().max_side()),
            is_drawn: false,
        }))
    }
}

fn measure(node: &Node, parent_ctm: Affine, into: &mut FxHashMap<ElementId, ElementMeasure>) {
    let (content, matrix) = match &node.content {
        Content::Spatial(spatial) => (&spatial.inner.content, to_affine(&spatial.matrix)),
        content => (content, node.transform),
    };

    if let Some((element, bounds)) = node.element.zip(content.summary().bounds)
        && parent_ctm.inverse().is_finite()
    {
        let so_far = into.entry(element).or_insert(ElementMeasure {
            bounds,
            parent_ctm,
            is_drawn: true,
        });
        so_far.bounds = so_far.bounds.union(bounds);
        if largest_stretch(parent_ctm) > so_far.stretch() {
            so_far.parent_ctm = parent_ctm;
        }
    }

    for child in content.children() {
        stack::descend(|| measure(child, parent_ctm * matrix, into));
    }
}
