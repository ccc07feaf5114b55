//! A document's animations, as the timeline panel lists them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{ExplainedAnimation, Finding, Time, printable};

const MAX_EXCERPT_CHARACTERS: usize = 400;

#[derive(Default)]
pub struct AnimationRows {
    /// The animations of one element follow one another.
    pub animations: Vec<ExplainedAnimation>,
    /// A key for each animation.
    pub keys: Vec<AnimationKey>,
    /// The document's warnings and likely mistakes.
    pub findings: Arc<[Finding]>,
    source: Option<Arc<str>>,
}

/// What finds an animation again once its file has been edited.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AnimationKey {
    pub target: String,
    attribute: String,
    /// How many on that element come before it with the same attribute.
    earlier: usize,
}

impl AnimationRows {
    pub fn new(animations: Vec<ExplainedAnimation>, source: Option<Arc<str>>) -> Self {
        let mut keys = Vec::with_capacity(animations.len());
        let mut counts = FxHashMap::<(&str, &str), usize>::default();

        for ExplainedAnimation { animation, .. } in &animations {
            let count = counts
                .entry((&animation.target, &animation.attribute))
                .or_default();
            keys.push(AnimationKey {
                target: animation.target.clone(),
                attribute: animation.attribute.clone(),
                earlier: *count,
            });
            *count += 1;
        }
        Self {
            animations,
            keys,
            findings: Arc::default(),
            source,
        }
    }

    pub fn with_findings(self, findings: Arc<[Finding]>) -> Self {
        Self { findings, ..self }
    }

    /// The first finding on an animation.
    pub fn finding_on(&self, index: usize) -> Option<&Finding> {
        self.findings
            .iter()
            .find(|finding| finding.is_about(&self.animations[index]))
    }

    /// The animation that makes another begin at a time, and the moment at which it does so.
    pub fn starter(&self, index: usize, begin: Time) -> Option<(usize, Time)> {
        self.animations[index].starter(&self.animations, begin)
    }

    /// An animation's start tag or its rule, as it is written, on one line.
    pub fn excerpt(&self, index: usize) -> String {
        let explained @ ExplainedAnimation { animation, .. } = &self.animations[index];
        let Some(source) = &self.source else {
            return animation.source.clone();
        };

        let lines = source
            .split_inclusive('\n')
            .take(animation.line.saturating_sub(1) as usize);
        let mut characters = source[lines.map(str::len).sum()..].chars();
        characters
            .by_ref()
            .take(explained.column().saturating_sub(1) as usize)
            .count();
        let rest = characters.as_str();

        // An element may come from an entity, and a rule from another file.
        let excerpt = match explained.is_css() {
            false if rest.starts_with('<') => Some(on_one_line(rest, |text| text.find('>'))),
            false => None,
            true => find_rule(rest, &animation.source).map(|rule| on_one_line(rule, end_of_block)),
        };
        printable(excerpt.as_ref().unwrap_or(&animation.source))
    }
}

/// A rule on the first line of a `<style>` has the position of that element.
fn find_rule<'a>(text: &'a str, prelude: &str) -> Option<&'a str> {
    let is_whole_name = |(index, _): &(usize, &str)| {
        text[index + prelude.len()..].starts_with(|next: char| next == '{' || next.is_whitespace())
    };
    let (index, _) = text
        .lines()
        .next()?
        .match_indices(prelude)
        .find(is_whole_name)?;
    Some(&text[index..])
}

fn on_one_line(text: &str, last_byte: impl Fn(&str) -> Option<usize>) -> String {
    let start: String = text.chars().take(MAX_EXCERPT_CHARACTERS).collect();
    let whole = last_byte(&start).map_or(&*start, |last| &start[..=last]);
    whole.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn end_of_block(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'{' => depth += 1,
            b'}' if depth <= 1 => return Some(index),
            b'}' => depth -= 1,
            _ => {}
        }
    }
    None
}
