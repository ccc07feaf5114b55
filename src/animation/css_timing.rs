//! The `animation-*` and `transition-*` properties, and the timing model of Web Animations that they drive.

use std::sync::Arc;

use crate::style::Variables;
use crate::syntax::{Token, by_commas, tokenize};
use crate::timing::{Easing, End, Time};

/// One entry of the comma-separated lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Timing {
    /// The keyframes of an animation, or the property of a transition.
    pub name: String,
    pub duration: Time,
    pub delay: Time,
    pub easing: Easing,
    pub iterations: f64,
    pub direction: &'static str,
    pub fill: &'static str,
    pub paused: bool,
    pub composition: &'static str,
}

/// Where an animation is.
pub struct Progress {
    /// From 0 to 1 through the keyframes.
    pub value: f64,
    pub backwards: bool,
    pub before: bool,
    /// The local time at which this iteration began, while the animation is running.
    pub since: Option<Time>,
}

pub const COMPOSITIONS: [&str; 3] = ["replace", "add", "accumulate"];

/// In the order in which the shorthand offers a token to them.
const LONGHANDS: [&str; 9] = [
    "duration",
    "delay",
    "timing-function",
    "iteration-count",
    "direction",
    "fill-mode",
    "play-state",
    "name",
    "composition",
];

impl Timing {
    /// The entries of `family`, which is `animation` or `transition`, after all of an element's declarations.
    pub fn list(family: &str, declarations: &[(Arc<str>, Arc<str>)], variables: &Variables) -> Vec<Self> {
        let initial = Self::initial(family);
        let mut lists: [Vec<Token>; 9] = Default::default();
        for (property, text) in declarations {
            let Some(longhand) = property.strip_prefix(family) else { continue };
            let longhand = longhand.trim_start_matches('-').replace("property", "name");
            let index = LONGHANDS.iter().position(|known| *known == longhand);
            let tokens = variables.substitute(text).and_then(|text| tokenize(&text));
            let tokens = tokens.filter(|tokens| !matches!(&tokens[..], [word] if word.one_of(&["initial", "unset", "inherit", "revert"]).is_some()));
            match (index, tokens) {
                (Some(index), None) => lists[index].clear(),
                (Some(index), Some(tokens)) => {
                    let valid = |item: &[Token]| matches!(item, [token] if initial.clone().set(index, token).is_some());
                    if by_commas(&tokens).all(valid) {
                        lists[index] = by_commas(&tokens).map(|item| item[0].clone()).collect();
                    }
                }
                (None, None) if longhand.is_empty() => lists = Default::default(),
                (None, Some(tokens)) if longhand.is_empty() => lists = initial.shorthand(&tokens).unwrap_or(lists),
                (None, _) => {}
            }
        }
        let entry = |position: usize| {
            let mut timing = initial.clone();
            for (index, list) in lists.iter().enumerate().filter(|(_, list)| !list.is_empty()) {
                timing.set(index, &list[position % list.len()]);
            }
            timing
        };
        (0..lists[7].len().max(1)).map(entry).filter(|timing| timing.name != "none").collect()
    }

    fn initial(family: &str) -> Self {
        Self {
            name: if family == "transition" { "all" } else { "none" }.into(),
            duration: Time::ZERO,
            delay: Time::ZERO,
            easing: Easing::EASE,
            iterations: 1.0,
            direction: "normal",
            fill: "none",
            paused: false,
            composition: "replace",
        }
    }

    /// A longhand that an entry leaves out gets [`Token::Other`], which sets nothing.
    fn shorthand(&self, tokens: &[Token]) -> Option<[Vec<Token>; 9]> {
        let mut lists: [Vec<Token>; 9] = Default::default();
        for (position, entry) in by_commas(tokens).enumerate() {
            for token in entry.iter().filter(|token| !token.is("allow-discrete")) {
                let free = |&index: &usize| lists[index].len() == position && self.clone().set(index, token).is_some();
                lists[(0..8).find(free)?].push(token.clone());
            }
            lists.iter_mut().for_each(|list| list.resize(position + 1, Token::Other));
        }
        Some(lists)
    }

    fn set(&mut self, longhand: usize, token: &Token) -> Option<()> {
        match (LONGHANDS[longhand], token) {
            ("duration", Token::Seconds(seconds @ 0.0..)) => self.duration = Time::from_secs(*seconds),
            ("delay", Token::Seconds(seconds)) => self.delay = Time::from_secs(*seconds),
            ("timing-function", _) => self.easing = Easing::parse(token)?,
            ("iteration-count", Token::Number(count @ 0.0..)) => self.iterations = *count,
            ("iteration-count", _) if token.is("infinite") => self.iterations = f64::INFINITY,
            ("direction", _) => {
                self.direction = token.one_of(&["normal", "reverse", "alternate", "alternate-reverse"])?
            }
            ("fill-mode", _) => self.fill = token.one_of(&["none", "forwards", "backwards", "both"])?,
            ("play-state", _) => self.paused = token.one_of(&["running", "paused"])? == "paused",
            ("name", Token::Word(name) | Token::Text(name)) => self.name = name.clone(),
            ("composition", _) => self.composition = token.one_of(&COMPOSITIONS)?,
            _ => return None,
        }
        Some(())
    }

    /// The local time at which the last iteration ends.
    pub fn end(&self) -> End {
        match self.iterations {
            f64::INFINITY if self.duration > Time::ZERO => End::Indefinite,
            f64::INFINITY => End::At(self.delay),
            count => End::At(self.delay + self.duration.scaled(count)),
        }
    }

    /// The progress at a local time if the animation has an effect then, and when its phase next changes.
    pub fn progress(&self, local: Time) -> (Option<Progress>, End) {
        let at = |iteration: u64, value: f64, before: bool, since: Option<Time>| {
            let backwards =
                self.direction.ends_with("reverse") != (self.direction.starts_with("alternate") && iteration % 2 == 1);
            Progress {
                value: if backwards { 1.0 - value } else { value },
                backwards,
                before: before != backwards && since.is_none(),
                since,
            }
        };
        if local < self.delay {
            (matches!(self.fill, "backwards" | "both").then(|| at(0, 0.0, true, None)), End::At(self.delay))
        } else if End::At(local) < self.end() {
            let (iteration, into) = (local - self.delay).periods(self.duration);
            (Some(at(iteration, into.ratio(self.duration), false, Some(local - into))), self.end())
        } else {
            let count = if self.iterations.is_finite() { self.iterations } else { 1.0 };
            let last = (count.ceil() - 1.0).max(0.0);
            (
                matches!(self.fill, "forwards" | "both").then(|| at(last as u64, count - last, false, None)),
                End::Indefinite,
            )
        }
    }
}
