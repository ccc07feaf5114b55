//! The `animation-*` and `transition-*` properties (CSS Animations 1 §4, and CSS Transitions 1 §2).

use strum::{EnumCount, EnumString, VariantArray};

use super::timing::{CompositeOperation, CssTiming, FillMode, PlaybackDirection};
use crate::base::syntax::{Token, by_commas, tokenize};
use crate::css::style::{RawDeclaration, Variables};
use crate::timing::{Easing, Time};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PropertyFamily {
    Animation,
    Transition,
}

/// In the order in which the shorthand offers a token to them.
#[derive(Clone, Copy, PartialEq, Eq, EnumCount, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
enum TimingLonghand {
    Duration,
    Delay,
    TimingFunction,
    IterationCount,
    Direction,
    FillMode,
    PlayState,
    #[strum(serialize = "name", serialize = "property")]
    Name,
    Composition,
}

/// The comma-separated values of each longhand. An empty list means the initial value.
type LonghandLists = [Vec<Token>; TimingLonghand::COUNT];

impl PropertyFamily {
    /// One timing for each name in the list, after all of an element's declarations.
    pub fn timings(self, declarations: &[RawDeclaration], variables: &Variables) -> Vec<CssTiming> {
        let mut lists = LonghandLists::default();
        for declaration in declarations {
            if let Some(suffix) = declaration.name.strip_prefix(self.shorthand_name()) {
                let tokens = substitute(&declaration.text, variables);
                self.declare(suffix.trim_start_matches('-'), tokens, &mut lists);
            }
        }

        // The other lists repeat or are cut to the length of the list of names.
        let mut timings = vec![self.initial(); lists[TimingLonghand::Name as usize].len().max(1)];
        for (&longhand, list) in TimingLonghand::VARIANTS.iter().zip(&lists) {
            for (timing, token) in timings.iter_mut().zip(list.iter().cycle()) {
                set(timing, longhand, token);
            }
        }

        timings.retain(|timing| timing.name != "none");
        timings
    }

    /// The family of a property that is one of theirs.
    pub fn of(property: &str) -> Option<Self> {
        [Self::Animation, Self::Transition]
            .into_iter()
            .find(
                |family| match property.strip_prefix(family.shorthand_name()) {
                    Some("") => true,
                    Some(suffix) => suffix
                        .strip_prefix('-')
                        .is_some_and(|name| name.parse::<TimingLonghand>().is_ok()),
                    None => false,
                },
            )
    }

    /// Whether a value is valid for a property of this family. It must have no `var()`.
    pub fn is_valid(self, property: &str, text: &str) -> bool {
        let Some(tokens) = tokenize(text) else {
            return false;
        };
        let suffix = property.trim_start_matches(self.shorthand_name());

        is_wide_keyword(&tokens)
            || match suffix.trim_start_matches('-').parse() {
                Ok(longhand) => self.parse_longhand(longhand, &tokens).is_some(),
                Err(_) => self.parse_shorthand(&tokens).is_some(),
            }
    }

    pub fn shorthand_name(self) -> &'static str {
        match self {
            Self::Animation => "animation",
            Self::Transition => "transition",
        }
    }

    fn initial(self) -> CssTiming {
        let name = match self {
            Self::Animation => "none",
            Self::Transition => "all",
        };

        CssTiming {
            name: name.into(),
            duration: Time::ZERO,
            delay: Time::ZERO,
            easing: Easing::EASE,
            iterations: 1.0,
            direction: PlaybackDirection::Normal,
            fill: FillMode::None,
            is_paused: false,
            composite: CompositeOperation::Replace,
        }
    }

    /// No tokens mean the initial value. A declaration that is not valid changes nothing.
    fn declare(self, longhand_name: &str, tokens: Option<Vec<Token>>, lists: &mut LonghandLists) {
        if longhand_name.is_empty() {
            match tokens {
                None => *lists = LonghandLists::default(),
                Some(tokens) if let Some(parsed) = self.parse_shorthand(&tokens) => *lists = parsed,
                Some(_) => {}
            }
        } else if let Ok(longhand) = longhand_name.parse::<TimingLonghand>() {
            let list = &mut lists[longhand as usize];
            match tokens {
                None => list.clear(),
                Some(tokens) if let Some(parsed) = self.parse_longhand(longhand, &tokens) => {
                    *list = parsed
                }
                Some(_) => {}
            }
        }
    }

    fn parse_longhand(self, longhand: TimingLonghand, tokens: &[Token]) -> Option<Vec<Token>> {
        let parse_item = |item: &[Token]| match item {
            [token] if self.accepts(longhand, token) => Some(token.clone()),
            _ => None,
        };
        by_commas(tokens).map(parse_item).collect()
    }

    fn parse_shorthand(self, tokens: &[Token]) -> Option<LonghandLists> {
        let mut lists = LonghandLists::default();
        for (index, entry) in by_commas(tokens).enumerate() {
            for token in entry.iter().filter(|token| !token.is("allow-discrete")) {
                let takes_token = |longhand: &&TimingLonghand| {
                    let is_free = lists[**longhand as usize].len() == index;
                    is_free
                        && **longhand != TimingLonghand::Composition
                        && self.accepts(**longhand, token)
                };
                let longhand = *TimingLonghand::VARIANTS.iter().find(takes_token)?;
                lists[longhand as usize].push(token.clone());
            }

            // A longhand that the entry leaves out gets a token that sets nothing.
            for list in &mut lists {
                list.resize(index + 1, Token::Other);
            }
        }
        Some(lists)
    }

    fn accepts(self, longhand: TimingLonghand, token: &Token) -> bool {
        set(&mut self.initial(), longhand, token).is_some()
    }
}

/// `None` for a CSS-wide keyword or a failed substitution, which both give the initial value here.
fn substitute(text: &str, variables: &Variables) -> Option<Vec<Token>> {
    let tokens = tokenize(&variables.substitute(text)?)?;
    (!is_wide_keyword(&tokens)).then_some(tokens)
}

fn is_wide_keyword(tokens: &[Token]) -> bool {
    matches!(tokens, [word] if word.is_one_of(&["initial", "unset", "inherit", "revert"]))
}

/// `None` if the token is not valid for the longhand.
fn set(timing: &mut CssTiming, longhand: TimingLonghand, token: &Token) -> Option<()> {
    use TimingLonghand::*;

    match (longhand, token) {
        (Duration, Token::Seconds(seconds @ 0.0..)) => timing.duration = Time::from_secs(*seconds),
        (Delay, Token::Seconds(seconds)) => timing.delay = Time::from_secs(*seconds),
        (TimingFunction, _) => timing.easing = Easing::parse(token)?,
        (IterationCount, Token::Number(count @ 0.0..)) => timing.iterations = *count,
        (IterationCount, _) if token.is("infinite") => timing.iterations = f64::INFINITY,
        (Direction, _) => timing.direction = token.keyword()?,
        (FillMode, _) => timing.fill = token.keyword()?,
        (PlayState, _) if token.is("running") => timing.is_paused = false,
        (PlayState, _) if token.is("paused") => timing.is_paused = true,
        (Name, Token::Word(name) | Token::Text(name)) => timing.name = name.clone(),
        (Composition, _) => timing.composite = token.keyword()?,
        _ => return None,
    }
    Some(())
}
