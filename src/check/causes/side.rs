//! One of the two documents, at one time.

use rustc_hash::FxHashMap;

use crate::base::error::{Result, shorten};
use crate::css::style::Style;
use crate::css::value::Attr;
use crate::document::{Dom, ElementId};
use crate::player::Dissection;
use crate::{Document, Player, Time};

const MAX_NAME_CHARACTERS: usize = 80;

pub struct DissectedSide<'a> {
    name: &'a str,
    document: &'a Document,
    pub frame: Dissection,
    /// The line of the animation that last began on each element's attribute, or else of the first.
    animation_lines: FxHashMap<(String, String), u32>,
}

impl<'a> DissectedSide<'a> {
    pub fn new(
        name: &'a str,
        document: &'a Document,
        player: &mut Player,
        time: Time,
    ) -> Result<Self> {
        let mut animations = player.animations(time);
        animations.reverse();
        animations.sort_by_key(|animation| {
            let begins = animation.intervals.iter().map(|(begin, _)| *begin);
            begins.filter(|begin| *begin <= time).max()
        });

        Ok(Self {
            name,
            document,
            frame: player.dissect(time)?,
            animation_lines: animations
                .into_iter()
                .map(|animation| ((animation.target, animation.attribute), animation.line))
                .collect(),
        })
    }

    pub fn dom(&self) -> &'a Dom {
        &self.document.loaded.timeline.document.dom
    }

    pub fn style(&self, element: ElementId) -> &Style {
        &self.frame.styles[element.index()]
    }

    /// Such as `#ball`, or `/svg/g[2]/rect[1]`.
    pub fn label(&self, element: ElementId) -> String {
        let mark = if self.dom().unique_id(element).is_some() {
            "#"
        } else {
            ""
        };
        format!(
            "{mark}{}",
            shorten(&self.dom().label(element), MAX_NAME_CHARACTERS)
        )
    }

    /// Such as `a.svg:4`.
    pub fn place(&self, element: ElementId) -> String {
        format!("{}:{}", self.name, self.dom()[element].position.line)
    }

    /// The place of what animates an attribute, or else of its element.
    pub fn place_of_value(&self, element: ElementId, attr: Attr) -> String {
        let key = (self.dom().label(element), attr.name().to_owned());

        match self.animation_lines.get(&key) {
            Some(line) => format!("{}:{line}", self.name),
            None => self.place(element),
        }
    }
}
