//! The timeline panel: its rows, which of them play, and which part of it is in view.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::viewer::worker::{AnimationKey, AnimationRows};
use crate::{AnimationId, ExplainedAnimation, Time};

/// The panel shows no less than this share of the time axis.
const MIN_SHOWN_SHARE: f64 = 1.0 / 4096.0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PanelRow {
    Finding(usize),
    /// The heading of these animations.
    Element(Range<usize>),
    Animation(usize),
}

pub struct TimelinePanel {
    pub is_open: bool,
    pub content: AnimationRows,
    /// False from a reload until its rows come.
    pub is_of_current_version: bool,
    pub rows: Vec<PanelRow>,
    /// The place in `rows` of each animation.
    pub row_of: Vec<usize>,
    /// The first row in view.
    pub scroll: f64,
    /// The shares of the time axis that are in view.
    pub shown: Range<f64>,
    pub chosen: Option<usize>,
    /// Where the chosen animation is written, from its start.
    pub excerpt: String,
    /// The muted animations, as keys, so that they outlast a reload.
    muted: BTreeSet<AnimationKey>,
    alone: Option<AnimationKey>,
}

impl TimelinePanel {
    pub fn new(is_open: bool) -> Self {
        Self {
            is_open,
            content: AnimationRows::default(),
            is_of_current_version: false,
            rows: Vec::new(),
            row_of: Vec::new(),
            scroll: 0.0,
            shown: 0.0..1.0,
            chosen: None,
            excerpt: String::new(),
            muted: BTreeSet::new(),
            alone: None,
        }
    }

    pub fn animations(&self) -> &[ExplainedAnimation] {
        &self.content.animations
    }

    /// The findings come first, and then each element with its animations.
    pub fn set_content(&mut self, content: AnimationRows) {
        let chosen = self.chosen.map(|index| &self.content.keys[index]);
        let chosen = content.keys.iter().position(|key| Some(key) == chosen);
        self.alone.take_if(|alone| !content.keys.contains(alone));

        self.rows = (0..content.findings.len()).map(PanelRow::Finding).collect();
        self.row_of.clear();
        for of_element in content.keys.chunk_by(|a, b| a.target == b.target) {
            let animations = self.row_of.len()..self.row_of.len() + of_element.len();
            self.rows.push(PanelRow::Element(animations.clone()));
            for index in animations {
                self.row_of.push(self.rows.len());
                self.rows.push(PanelRow::Animation(index));
            }
        }

        self.content = content;
        self.is_of_current_version = true;
        self.choose(chosen);
    }

    pub fn choose(&mut self, index: Option<usize>) {
        self.chosen = index;
        self.excerpt = index.map_or_else(String::new, |index| self.content.excerpt(index));
    }

    pub fn scroll_to(&mut self, row: f64, visible_rows: usize) {
        let last = self.rows.len().saturating_sub(visible_rows);
        self.scroll = row.clamp(0.0, last as f64);
    }

    /// Scrolls no further than it takes to show an animation, and the row above it.
    pub fn reveal(&mut self, index: usize, visible_rows: usize) {
        let row = self.row_of[index] as f64;
        let lowest = row + 1.0 - visible_rows as f64;
        self.scroll_to(self.scroll.min(row - 1.0).max(lowest), visible_rows);
    }

    /// Keeps what is at a share of the time axis in its place.
    pub fn zoom(&mut self, factor: f64, at: f64) {
        let Range { start, end } = self.shown;
        let at = at.clamp(start, end);
        let width = ((end - start) / factor).clamp(MIN_SHOWN_SHARE, 1.0);
        self.show(at - (at - start) * width / (end - start), width);
    }

    pub fn center_on(&mut self, share: f64) {
        let width = self.shown.end - self.shown.start;
        self.show(share - width / 2.0, width);
    }

    fn show(&mut self, start: f64, width: f64) {
        let start = start.min(1.0 - width).max(0.0);
        self.shown = start..start + width;
    }

    pub fn is_muted(&self, index: usize) -> bool {
        self.muted.contains(&self.content.keys[index])
    }

    pub fn is_alone(&self, index: usize) -> bool {
        self.alone.as_ref() == Some(&self.content.keys[index])
    }

    pub fn plays(&self, index: usize) -> bool {
        match self.alone {
            Some(_) => self.is_alone(index),
            None => !self.is_muted(index),
        }
    }

    pub fn toggle_muted(&mut self, index: usize) {
        let key = &self.content.keys[index];
        if !self.muted.remove(key) {
            self.muted.insert(key.clone());
        }
    }

    pub fn toggle_alone(&mut self, index: usize) {
        self.alone = (!self.is_alone(index)).then(|| self.content.keys[index].clone());
    }

    pub fn play_all(&mut self) {
        self.muted.clear();
        self.alone = None;
    }

    /// The animations that do not play.
    pub fn silent(&self) -> impl Iterator<Item = usize> {
        let has_any = self.alone.is_some() || !self.muted.is_empty();
        let count = if has_any { self.animations().len() } else { 0 };
        (0..count).filter(|index| !self.plays(*index))
    }

    pub fn muted_ids(&self) -> Vec<AnimationId> {
        let id_of = |index: usize| self.animations()[index].id();
        self.silent().map(id_of).collect()
    }

    /// The nearest one in a direction: of the chosen animation, or else of all that play.
    pub fn next_keyframe(&self, time: Time, direction: i32, picked: Option<&str>) -> Option<Time> {
        let counts = |index: &usize| match (self.chosen, picked) {
            (Some(chosen), _) => *index == chosen,
            (None, Some(name)) => self.content.keys[*index].target == name,
            (None, None) => self.plays(*index),
        };
        let keyframes = (0..self.animations().len())
            .filter(counts)
            .flat_map(|index| self.animations()[index].keyframes_around(time));

        if direction > 0 {
            keyframes.filter(|other| *other > time).min()
        } else {
            keyframes.filter(|other| *other < time).max()
        }
    }
}
