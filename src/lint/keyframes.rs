//! The rules on CSS animations. A `@keyframes` rule may serve many elements, so it is at fault only if
//! it is for all of them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::css_source::CssSource;
use super::finding::{FindingList, LintRule};
use super::jumps::first_mismatch;
use super::subject::LintedDocument;
use super::targets::Futility;
use super::undrawn::why_never_drawn;
use crate::animation::{AnimatedTrack, CssTiming, FillMode, Hider, PropertyFamily, hidden_tracks};
use crate::base::error::quote;
use crate::base::spelling::{nearest, suggestion};
use crate::base::syntax::{Token, tokenize};
use crate::css::style::{KeyframesRule, RawDeclaration};
use crate::css::value::{Attr, Value};
use crate::document::ElementId;
use crate::timing::{Easing, Time};

/// No more than this many unused rules get a search for the selector that was meant.
const MAX_SEARCHES: usize = 64;

/// One `@keyframes` rule, and the elements that may play it.
struct PlayedKeyframes<'a> {
    name: &'a str,
    rule: &'a KeyframesRule,
    players: Vec<ElementId>,
}

/// `faulty_words` are those of the declarations which are known to be at fault.
pub fn check(
    linted: &LintedDocument,
    css: &CssSource,
    faulty_words: &FxHashSet<String>,
    list: &mut FindingList,
) {
    let sheet = &linted.compiled.sheet;
    let media = sheet.all_media();

    let mut all = BTreeMap::new();
    for (name, rule) in sheet.all_keyframes(&media) {
        let played = PlayedKeyframes {
            name,
            rule,
            players: Vec::new(),
        };
        all.insert(std::ptr::from_ref(rule), played);
    }
    for (element, _) in linted.dom().elements() {
        for rule in linted.possible.keyframes_rules(element) {
            if let Some(played) = all.get_mut(&std::ptr::from_ref(rule)) {
                played.players.push(element);
            }
        }
    }
    let mut all: Vec<PlayedKeyframes> = all.into_values().collect();
    all.sort_by_key(|played| (played.rule.position, played.name));

    let mut searches = 0..MAX_SEARCHES;
    for played in &all {
        if faulty_words.contains(played.name) {
            continue;
        }

        if !played.players.is_empty() {
            played.check(linted, list);
        } else if css.defines_keyframes(played.name) {
            let cause = searches
                .next()
                .and_then(|_| unmatched_selector(linted, css, played.name));
            let cause = cause.unwrap_or("no animation names it; use it, or remove it".into());
            let message = format!(
                "@keyframes {} is never played, since {cause}",
                quote(played.name)
            );
            list.add(LintRule::UnusedKeyframes, played.rule.position, message);
        }
    }

    for element in linted.own_elements() {
        if !linted.timeline.declared(element).timing.is_empty() {
            check_hiding(linted, element, list);
            check_durations(linted, element, faulty_words, list);
        }
    }
}

impl PlayedKeyframes<'_> {
    fn check(&self, linted: &LintedDocument, list: &mut FindingList) {
        let at = self.rule.position;
        let name = quote(self.name);
        let first = self.players[0];

        let mut attrs: Vec<Attr> = self.values().map(|(_, attr, _)| attr).collect();
        attrs.sort_unstable();
        attrs.dedup();

        if let Some(cause) = why_never_drawn(linted, first)
            && self
                .players
                .iter()
                .all(|&player| why_never_drawn(linted, player).is_some())
        {
            let target = linted.describe(first);
            let message = format!("{target} plays {name} but is never drawn, since {cause}");
            let tracks = attrs.iter().flat_map(|attr| self.tracks(*attr));
            return list.add_for_tracks(LintRule::NeverDrawn, at, message, tracks);
        }

        // A shorthand sets many properties, so one finding stands for all that are useless alike.
        let mut told = Vec::new();
        for attr in attrs {
            let futility = |player: &ElementId| Futility::of(linted, *player, attr);
            if let Some(of_first) = futility(&first).filter(|futility| !told.contains(futility))
                && self.varies(attr)
                && self.players.iter().all(|player| futility(player).is_some())
            {
                let message = format!(
                    "in @keyframes {name}, {}",
                    of_first.message(linted, first, attr)
                );
                list.add_for_tracks(of_first.rule(), at, message, self.tracks(attr));
                told.push(of_first);
            }

            if let Some(message) = self.mismatch(linted, attr) {
                let message = format!("in @keyframes {name}, {message}");
                list.add_for_tracks(LintRule::MismatchedShapes, at, message, self.tracks(attr));
            }
        }
    }

    /// Each with its offset.
    fn values(&self) -> impl Iterator<Item = (f64, Attr, &Value)> {
        self.rule.blocks.iter().flat_map(|block| {
            let at = |&offset| {
                block
                    .declarations
                    .values()
                    .map(move |(attr, value)| (offset, attr, value))
            };
            block.offsets.iter().flat_map(at)
        })
    }

    /// Whether the keyframes give a property any value but its initial one.
    fn varies(&self, attr: Attr) -> bool {
        self.values()
            .any(|(_, other, value)| other == attr && value != attr.initial())
    }

    fn tracks(&self, attr: Attr) -> impl Iterator<Item = AnimatedTrack> {
        self.players
            .iter()
            .map(move |&target| AnimatedTrack::Track {
                target,
                rule: self.name.to_owned(),
                property: attr.name().to_owned(),
            })
    }

    fn mismatch(&self, linted: &LintedDocument, attr: Attr) -> Option<String> {
        let first = self.players[0];
        let declared = linted.timeline.declared(first);
        let has_own_easing = || {
            self.rule
                .blocks
                .iter()
                .any(|block| block.declarations.timing().next().is_some())
        };
        let is_stepped = |timing: &CssTiming| {
            timing.name == self.name && matches!(timing.easing, Easing::Steps { .. })
        };
        if attr != Attr::D
            || has_own_easing()
            || timings(linted, first, &declared.timing)
                .iter()
                .any(is_stepped)
        {
            return None;
        }

        let mut keyframes: Vec<(f64, &Value)> = self
            .values()
            .filter_map(|(offset, other, value)| (other == attr).then_some((offset, value)))
            .collect();
        for end in [0.0, 1.0] {
            if keyframes.iter().all(|(offset, _)| *offset != end) {
                keyframes.extend(declared.values.get(attr).map(|base| (end, base)));
            }
        }
        keyframes.sort_by(|a, b| a.0.total_cmp(&b.0));

        let values: Vec<&Value> = keyframes.into_iter().map(|(_, value)| value).collect();
        first_mismatch(attr, &values)
    }
}

fn timings(
    linted: &LintedDocument,
    element: ElementId,
    declarations: &[RawDeclaration],
) -> Vec<CssTiming> {
    let style = linted.timeline.first_base_style(element);
    PropertyFamily::Animation.timings(declarations, &style.variables)
}

/// The cause and the remedy, if a style rule does name the keyframes.
fn unmatched_selector(linted: &LintedDocument, css: &CssSource, name: &str) -> Option<String> {
    let selector = css.selector_that_plays(name)?;
    let dom = linted.dom();
    let attributes = |name: &'static str| {
        dom.elements()
            .filter_map(move |(_, element)| element.attribute(name))
    };
    let classes = || attributes("class").flat_map(str::split_ascii_whitespace);
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');

    let mut meant = None;
    for (start, mark) in selector.match_indices(['.', '#']) {
        let word = selector[start + 1..]
            .split(|c| !is_in_name(c))
            .next()
            .unwrap_or_default();
        let [is_class, is_id] = [
            classes().any(|class| class == word),
            dom.by_id(word).is_some(),
        ];

        let mended = match mark {
            "." if !is_class && is_id => Some(format!("#{word}")),
            "." if !is_class => nearest(word, classes()).map(|class| format!(".{class}")),
            "#" if !is_id && is_class => Some(format!(".{word}")),
            "#" if !is_id => dom.nearest_id(word).map(|id| format!("#{id}")),
            _ => None,
        };
        if let Some(mended) = mended {
            meant = Some(
                [
                    &selector[..start],
                    &mended,
                    &selector[start + 1 + word.len()..],
                ]
                .concat(),
            );
            break;
        }
    }
    if meant.is_none() && classes().any(|class| class == selector) {
        meant = Some(format!(".{selector}"));
    }

    let remedy = match meant {
        Some(_) => suggestion(meant),
        None => "; correct the selector, or remove both".into(),
    };
    Some(format!(
        "the selector {} matches no element{remedy}",
        quote(selector)
    ))
}

fn check_hiding(linted: &LintedDocument, element: ElementId, list: &mut FindingList) {
    for hidden in hidden_tracks(linted.timeline, &linted.possible, &linted.triggers, element) {
        let AnimatedTrack::Track { rule, .. } = &hidden.track else {
            continue;
        };
        let property = hidden.attr.name();

        let cause = match &hidden.hider {
            Hider::Keyframes(other) if other == rule => continue,
            Hider::Keyframes(other) => format!(
                "{}, which is later in its list, replaces it all the while; put one of them on a <g>, \
                 or write animation-composition: add",
                quote(other)
            ),
            _ => "that is !important; remove the !important".into(),
        };
        let message = format!(
            "the {property} of {} is never seen on {}, since {cause}",
            quote(rule),
            linted.describe(element)
        );
        list.add_for_tracks(
            LintRule::Overridden,
            hidden.position,
            message,
            [hidden.track],
        );
    }
}

fn check_durations(
    linted: &LintedDocument,
    element: ElementId,
    faulty_words: &FxHashSet<String>,
    list: &mut FindingList,
) {
    let variants = linted.possible.timing_variants(element);

    // A variable may be another in a copy, and a duration of `0s` is meant.
    let is_zero = |token: &Token| *token == Token::Seconds(0.0);
    let is_deliberate = |declaration: &RawDeclaration| {
        let has_duration = matches!(&*declaration.name, "animation" | "animation-duration");
        let times = tokenize(&declaration.text).unwrap_or_default();
        has_duration && (declaration.text.contains("var(") || times.iter().any(is_zero))
    };
    if variants.iter().flatten().any(is_deliberate) {
        return;
    }

    let all: Vec<CssTiming> = variants
        .iter()
        .flat_map(|variant| timings(linted, element, variant))
        .collect();
    // With a delay and a fill, it sets a value at a time.
    let has_use = |timing: &&CssTiming| {
        timing.duration > Time::ZERO || timing.delay > Time::ZERO && timing.fill != FillMode::None
    };
    let in_use: FxHashSet<&str> = all
        .iter()
        .filter(has_use)
        .map(|timing| timing.name.as_str())
        .collect();

    let sheet = &linted.compiled.sheet;
    let media = sheet.all_media();
    for timing in &all {
        let name = timing.name.as_str();
        let Some(rule) = sheet.keyframes(name, &media) else {
            continue;
        };
        if in_use.contains(name) || faulty_words.contains(name) {
            continue;
        }

        let message = format!(
            "the animation {} of {} has no duration, so it is over at once; add one with its unit, such as 1s",
            quote(name),
            linted.describe(element)
        );
        let played = PlayedKeyframes {
            name,
            rule,
            players: vec![element],
        };
        let tracks: Vec<_> = played
            .values()
            .flat_map(|(_, attr, _)| played.tracks(attr))
            .collect();
        list.add_for_tracks(
            LintRule::NoDuration,
            linted.dom()[element].position,
            message,
            tracks,
        );
    }
}
