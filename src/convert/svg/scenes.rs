//! The scenes that the elements of one document are looked for in.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::error::Result;
use crate::player::Engine;
use crate::scene::Node;
use crate::timing::{End, Time};

/// Scenes share most of their nodes, so this errs on the safe side.
const MAX_NODES: usize = 4_000_000;

/// Each element is followed on its own, but mostly at the same times as the others, and a scene has
/// them all. So scenes are kept by their time. None goes stale, and all are dropped at [`MAX_NODES`].
pub struct KeptScenes<'a> {
    pub engine: &'a mut Engine,
    scenes: FxHashMap<Time, (Arc<Node>, End)>,
    node_count: usize,
}

impl<'a> KeptScenes<'a> {
    pub fn new(engine: &'a mut Engine) -> Self {
        Self {
            engine,
            scenes: FxHashMap::default(),
            node_count: 0,
        }
    }

    /// The scene at a time, and when it next changes.
    pub fn at(&mut self, time: Time) -> Result<(Arc<Node>, End)> {
        if let Some(kept) = self.scenes.get(&time) {
            return Ok(kept.clone());
        }
        if self.node_count > MAX_NODES {
            self.scenes.clear();
            self.node_count = 0;
        }

        let scene = self.engine.playback.scene(time)?;
        self.node_count += 1 + scene.root.summary.node_count as usize;
        self.scenes
            .insert(time, (scene.root.clone(), scene.next_change));
        Ok((scene.root, scene.next_change))
    }
}
