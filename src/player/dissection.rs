//! A frame taken apart, for saying which elements draw a part of it.

use std::sync::Arc;

use super::engine::Engine;
use crate::base::error::Result;
use crate::css::style::Style;
use crate::scene::{Leaf, Node, leaves};
use crate::timing::Time;

pub struct Dissection {
    pub scene: Arc<Node>,
    /// With bounds in the frame's pixels.
    pub leaves: Vec<Leaf>,
    /// For each element, where it stands.
    pub styles: Vec<Arc<Style>>,
}

impl Dissection {
    pub(super) fn of(engine: &mut Engine, time: Time) -> Result<Self> {
        let scene = engine.playback.scene(time)?.root;
        let query = engine.playback.session.styles(time);
        let elements = query.sampler.timeline.document.dom.elements();

        Ok(Self {
            leaves: leaves(&scene, engine.view().camera),
            styles: elements
                .map(|(id, _)| query.animated_style(id).current.style)
                .collect(),
            scene,
        })
    }
}
