//! Interpolation, addition, distance and the neutral element, for every type of value.
//!
//! Each returns `None` where the types do not allow it. An animation is then discrete, or not
//! additive.

use std::sync::Arc;

use super::filter::FilterFunction;
use super::keyword::Keyword;
use super::table::Attr;
use super::types::Value;
use super::value_type::ValueType;
use crate::base::syntax::{Length, Weights};

/// Far less than any step of an animation, and more than the rounding of one.
const TIE_BREAK: f64 = 1e-9;

impl Value {
    pub fn interpolate(&self, to: &Self, progress: f64, attr: Attr) -> Option<Self> {
        match (self, to) {
            (Self::Transform(a), Self::Transform(b)) => {
                a.interpolate(b, progress).map(Self::Transform)
            }
            (Self::Filters(a), Self::Filters(b)) => {
                FilterFunction::interpolate_lists(a, b, progress).map(Self::Filters)
            }
            (Self::Color(a), Self::Color(b)) => Some(Self::Color(a.interpolate(*b, progress))),
            _ => self.combine(to, Weights::between(progress), attr),
        }
    }

    /// Interpolation as CSS animations and transitions do it, which always gives a value.
    pub fn interpolate_css(&self, to: &Self, progress: f64, attr: Attr) -> Self {
        let no_dashes = || Self::Lengths([Length::ZERO].into());
        let between = match (attr, self, to) {
            (Attr::Visibility | Attr::Display, Self::Keyword(a), Self::Keyword(b)) => {
                // Whichever end can be seen holds for the whole way between (CSS Display 4 §2.9).
                let is_shown = |keyword| {
                    !matches!(keyword, Keyword::Hidden | Keyword::Collapse | Keyword::None)
                };
                let (a, b) = (*a, *b);
                let shown = if is_shown(a) { a } else { b };
                let is_between = progress > 0.0 && progress < 1.0;
                (is_between && is_shown(a) != is_shown(b)).then_some(Self::Keyword(shown))
            }
            (Attr::StrokeDasharray, Self::Keyword(_), Self::Lengths(_)) => {
                no_dashes().interpolate(to, progress, attr)
            }
            (Attr::StrokeDasharray, Self::Lengths(_), Self::Keyword(_)) => {
                self.interpolate(&no_dashes(), progress, attr)
            }
            (Attr::Transform, Self::Transform(a), Self::Transform(b)) => a
                .for_css()
                .interpolate(&b.for_css(), progress)
                .map(Self::Transform),
            _ => self.interpolate(to, progress, attr),
        };

        between.unwrap_or_else(|| {
            if progress < 0.5 {
                self.clone()
            } else {
                to.clone()
            }
        })
    }

    /// An additive animation's value put on top of this one. Transforms are post-multiplied and
    /// filters appended.
    pub fn add(&self, other: &Self, attr: Attr) -> Option<Self> {
        match (self, other) {
            (Self::Transform(a), Self::Transform(b)) => Some(Self::Transform(a.then(b))),
            (Self::Filters(a), Self::Filters(b)) => {
                Some(Self::Filters(a.iter().chain(b.iter()).cloned().collect()))
            }
            _ => self.accumulate(other, 1, attr),
        }
    }

    /// This value with `times` of another added, number by number.
    pub fn accumulate(&self, step: &Self, times: u64, attr: Attr) -> Option<Self> {
        match (self, step) {
            (Self::Transform(a), Self::Transform(b)) => {
                Some(Self::Transform(a.accumulate(b, times)))
            }
            _ if attr.value_type() == ValueType::Dashes => None,
            _ => self.combine(step, Weights(1.0, times as f64), attr),
        }
    }

    /// `animation-composition: accumulate`.
    pub fn accumulate_css(&self, other: &Self, attr: Attr) -> Option<Self> {
        match (self, other) {
            (Self::Transform(a), Self::Transform(b)) => Some(Self::Transform(a.accumulate_css(b))),
            _ => self.add(other, attr),
        }
    }

    /// The zero of this value's type and shape, from which a by-animation starts.
    pub fn neutral(&self, attr: Attr) -> Option<Self> {
        match self {
            Self::Transform(list) => Some(Self::Transform(list.neutral())),
            _ if attr.value_type() == ValueType::Dashes => None,
            _ => self.combine(self, Weights::ZERO, attr),
        }
    }

    /// The distance that `calcMode="paced"` uses, where 100% is `whole`.
    pub fn distance(&self, other: &Self, whole: f64, attr: Attr) -> Option<f64> {
        let norm = |parts: &mut dyn Iterator<Item = f64>| parts.fold(0.0, f64::hypot);
        match (self, other) {
            (Self::Transform(a), Self::Transform(b)) => a.distance(b),
            (Self::Color(a), Self::Color(b)) => Some(a.distance(*b)),
            _ => match self.combine(other, Weights::DIFFERENCE, attr)? {
                Self::Number(number) => Some(number.abs()),
                Self::Length(length) => Some(length.of(whole).abs()),
                Self::Numbers(numbers) => Some(norm(&mut numbers.iter().copied())),
                Self::Lengths(lengths) => {
                    Some(norm(&mut lengths.iter().map(|length| length.of(whole))))
                }
                _ => None,
            },
        }
    }

    fn combine(&self, other: &Self, weights: Weights, attr: Attr) -> Option<Self> {
        let number = |a: f64, b: f64| match attr.value_type() {
            // Halfway between two integers counts as the next one, whichever way the animation
            // goes.
            ValueType::Integer | ValueType::IntegerPair | ValueType::IntegerOr(_) => {
                (weights.of(a, b) + (b - a).signum() * TIE_BREAK).round()
            }
            _ => weights.of(a, b),
        };

        Some(match (self, other) {
            (Self::Number(a), Self::Number(b)) => Self::Number(number(*a, *b)),
            (Self::Length(a), Self::Length(b)) => Self::Length(a.combine(b, weights)),
            (Self::Color(a), Self::Color(b)) => Self::Color(a.combine(*b, weights)),
            (Self::Numbers(a), Self::Numbers(b)) if a.len() == b.len() => Self::Numbers(
                a.iter()
                    .zip(b.iter())
                    .map(|(a, b)| number(*a, *b))
                    .collect(),
            ),
            (Self::Lengths(a), Self::Lengths(b)) => {
                let count = match attr.value_type() {
                    ValueType::Dashes => common_length(a.len(), b.len())?,
                    _ => (a.len() == b.len()).then_some(a.len())?,
                };
                let pairs = a.iter().cycle().zip(b.iter().cycle()).take(count);
                Self::Lengths(pairs.map(|(a, b)| a.combine(b, weights)).collect())
            }
            (Self::Path(a), Self::Path(b)) => Self::Path(Arc::new(a.combine(b, weights)?)),
            (Self::Shape(a), Self::Shape(b)) => Self::Shape(Arc::new(a.combine(b, weights)?)),
            (Self::Shadow(a), Self::Shadow(b)) => Self::Shadow(Arc::new(a.combine(b, weights)?)),
            (Self::Custom(a), Self::Custom(b)) => Self::Custom(Arc::new(a.combine(b, weights)?)),
            (Self::Tokens(a), Self::Tokens(b)) => match attr.value_type() {
                ValueType::Tokens(grammar) => Self::Tokens(grammar.combine(a, b, weights)?.into()),
                _ => return None,
            },
            (Self::Pair(a), Self::Pair(b)) => {
                let [across, down] = [0, 1].map(|i| combine_items(&a[i], &b[i], weights, attr));
                Self::Pair(Arc::new([across?, down?]))
            }
            (Self::List(a), Self::List(b)) => Self::List(combine_lists(a, b, weights, attr)?),
            _ => return None,
        })
    }
}

/// A keyword that is in both stays.
fn combine_items(a: &Value, b: &Value, weights: Weights, attr: Attr) -> Option<Value> {
    match a {
        Value::Keyword(_) if a == b => Some(a.clone()),
        _ => a.combine(b, weights, attr),
    }
}

/// A list of shadows is padded with blank ones, and any other repeats.
fn combine_lists(a: &[Value], b: &[Value], weights: Weights, attr: Attr) -> Option<Arc<[Value]>> {
    let longer = if a.len() < b.len() { b } else { a };
    let count = match longer.first() {
        None | Some(Value::Shadow(_)) => longer.len(),
        _ => common_length(a.len(), b.len())?,
    };

    let item = |list: &[Value], index: usize| match (list.get(index), longer.get(index)) {
        (None, Some(Value::Shadow(shadow))) => Value::Shadow(Arc::new(shadow.blank())),
        _ => list[index % list.len()].clone(),
    };
    (0..count)
        .map(|index| combine_items(&item(a, index), &item(b, index), weights, attr))
        .collect()
}

/// Lists repeat until they are equally long (Web Animations 1 §5.2, "repeatable list").
fn common_length(a: usize, b: usize) -> Option<usize> {
    const MAX_REPEATS: usize = 64;
    (1..=MAX_REPEATS)
        .map(|repeats| repeats * a)
        .find(|count| count.is_multiple_of(b.max(1)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::css::value::parse::ValueSyntax;

    fn halfway(attr: Attr, from: &str, to: &str) -> Option<String> {
        let parse = |text| Value::parse(attr, text, ValueSyntax::Animation).unwrap();
        parse(from)
            .interpolate(&parse(to), 0.5, attr)
            .map(|value| value.to_string())
    }

    #[test]
    fn each_type_interpolates() {
        for (attr, from, to, expected) in [
            (Attr::Opacity, "0", "50%", "0.25"),
            (Attr::X, "10px", "50%", "calc(25% + 5px)"),
            (Attr::NumOctaves, "1", "2", "2"),
            (Attr::StdDeviation, "2", "4 8", "3 5"),
            (Attr::Fill, "#000", "rgb(200 100 0)", "rgb(100, 50, 0)"),
            (Attr::Fill, "transparent", "red", "rgba(255, 0, 0, 0.5)"),
            (Attr::Points, "0,0 10,10", "10,0 20,30", "5 0 15 20"),
            (Attr::StrokeDasharray, "2", "4 8", "3 5"),
            (Attr::D, "M0 0L10 10", "m10 0l10 10", "M5 0L15 10"),
            (
                Attr::Filter,
                "none",
                "blur(4px) opacity(0)",
                "blur(2px) opacity(0.5)",
            ),
            (
                Attr::ClipPath,
                "circle(10px)",
                "circle(20px at 0 0)",
                "circle(15px at 25% 25%)",
            ),
        ] {
            assert_eq!(halfway(attr, from, to).as_deref(), Some(expected));
        }
    }

    #[test]
    fn values_of_different_shapes_do_not_interpolate() {
        assert_eq!(halfway(Attr::D, "M0 0L10 10", "M0 0Q1 1 10 10"), None);
        assert_eq!(halfway(Attr::Points, "0,0", "0,0 1,1"), None);
        assert_eq!(halfway(Attr::Fill, "none", "red"), None);
    }

    #[test]
    fn css_keeps_an_element_visible_between_the_ends() {
        let hidden = Value::Keyword(Keyword::Hidden);
        let visible = Value::Keyword(Keyword::Visible);
        assert_eq!(
            hidden.interpolate_css(&visible, 0.01, Attr::Visibility),
            visible
        );
        assert_eq!(
            hidden.interpolate_css(&visible, 0.0, Attr::Visibility),
            hidden
        );
    }
}
