//! All that CSS gives an element in one state of the document: its declared values, animations and transitions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::css_timing::Timing;
use super::keyframes::{CssAnimation, Tracks};
use super::transition::Transition;
use crate::style::{AttrSet, Declared, Sheet, Style, Variables};
use crate::timing::Time;
use crate::value::{Attr, Value};

#[derive(Debug, Default)]
pub struct Dress {
    pub declared: Arc<Declared>,
    /// Copies of what the sandwich needs from `declared` on every frame.
    pub important: AttrSet,
    pub css_transform: bool,
    pub animations: Arc<[CssAnimation]>,
    pub transitions: Vec<Transition>,
    /// Whether the animations read `var()`, and so may differ in each copy that `<use>` makes.
    pub varies: bool,
    /// Whether it takes the value of a property that is not normally inherited from its parent.
    pub leans_on_parent: bool,
}

/// Makes dresses, compiling each `@keyframes` rule once where it can.
pub struct Tailor<'a> {
    sheet: &'a Sheet,
    media: &'a [bool],
    compiled: FxHashMap<String, Arc<Tracks>>,
    /// Animation names that no `@keyframes` rule has, since the caller last took them.
    pub missing: Vec<String>,
}

impl<'a> Tailor<'a> {
    pub fn new(sheet: &'a Sheet, media: &'a [bool]) -> Self {
        Self { sheet, media, compiled: FxHashMap::default(), missing: Vec::new() }
    }

    /// The dress that an element has from `now`, when its base style is `style`. `earlier` is what it had until then.
    pub fn dress(
        &mut self,
        declared: Arc<Declared>,
        style: &Style,
        earlier: Option<(&Dress, &Style)>,
        now: Time,
    ) -> Dress {
        let running = earlier.map_or(&[][..], |(dress, _)| &dress.animations);
        let animations = self.animations(&declared, &style.variables, running, now);
        let varies = declared.timing.iter().any(|(_, text)| text.contains("var("))
            || animations.iter().any(|animation| !animation.tracks.shared);
        let leans_on_parent =
            declared.values.iter().any(|(attr, value)| !attr.is_inherited() && *value == Value::INHERIT);
        Dress {
            transitions: earlier
                .map(|(dress, before)| transitions(&declared, dress, before, style, now))
                .unwrap_or_default(),
            leans_on_parent,
            important: declared.important,
            css_transform: declared.css_transform,
            declared,
            animations,
            varies,
        }
    }

    pub fn animations(
        &mut self,
        declared: &Declared,
        variables: &Variables,
        running: &[CssAnimation],
        now: Time,
    ) -> Arc<[CssAnimation]> {
        if declared.timing.is_empty() {
            return Arc::default();
        }
        let start = |timing: Timing| {
            let tracks = self.tracks(&timing.name, variables)?;
            let mut animation =
                CssAnimation { tracks, start: now, paused_at: timing.paused.then_some(Time::ZERO), timing };
            if let Some(earlier) = running.iter().find(|earlier| earlier.timing.name == animation.timing.name) {
                animation.resume(earlier, now);
            }
            Some(animation)
        };
        Timing::list("animation", &declared.timing, variables).into_iter().filter_map(start).collect()
    }

    fn tracks(&mut self, name: &str, variables: &Variables) -> Option<Arc<Tracks>> {
        if let Some(tracks) = self.compiled.get(name) {
            return Some(tracks.clone());
        }
        let Some(keyframes) = self.sheet.keyframes(name, self.media) else {
            self.missing.push(name.to_owned());
            return None;
        };
        let tracks = Arc::new(Tracks::compile(keyframes, variables));
        if tracks.shared {
            self.compiled.insert(name.to_owned(), tracks.clone());
        }
        Some(tracks)
    }
}

fn transitions(declared: &Declared, earlier: &Dress, before: &Style, after: &Style, now: Time) -> Vec<Transition> {
    if !declared.timing.iter().any(|(name, _)| name.starts_with("transition")) {
        return Vec::new();
    }
    let timings = Timing::list("transition", &declared.timing, &after.variables);
    let start = |attr: Attr| {
        let covers = |timing: &&Timing| {
            let name = timing.name.trim_start_matches("-webkit-");
            name == "all"
                || name == attr.name()
                || matches!((name, attr.name().split('-').next()), ("font" | "background" | "offset", Some(family)) if family == name)
        };
        let running = earlier.transitions.iter().find(|transition| transition.attr == attr);
        let value = |style: &Style| style.operand(std::borrow::Cow::Borrowed(style.get(attr))).into_owned();
        Transition::after_change(attr, running, &value(before), &value(after), timings.iter().rfind(covers)?, now)
    };
    Attr::properties().filter_map(start).collect()
}
