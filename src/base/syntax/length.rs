//! Lengths, kept as a sum over units so that any two of them interpolate and add.

use std::fmt;
use std::sync::Arc;

use kurbo::Size;
use strum::{Display, EnumString};

use super::number::{Decimal, Weights, joined};

const PX_PER_INCH: f64 = 96.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Length {
    pub px: f64,
    pub percent: f64,
    /// The rest of the sum, as counts that are not zero. Most lengths have none.
    others: Option<Arc<Vec<(f64, Term)>>>,
}

/// What cannot be added to pixels until more is known.
#[derive(Clone, Debug, PartialEq)]
enum Term {
    Unit(RelativeUnit),
    Comparison(ComparisonFunction, Vec<Length>),
}

/// `min()` or `max()` (CSS Values 4 §10.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display)]
#[strum(serialize_all = "lowercase")]
pub enum ComparisonFunction {
    Min,
    Max,
}

/// §6.1. With no container, its units are those of the viewport (CSS Containment 3 §6).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum RelativeUnit {
    #[strum(to_string = "em", serialize = "ic")]
    Em,
    Ex,
    Ch,
    Cap,
    Lh,
    #[strum(to_string = "rem", serialize = "ric")]
    Rem,
    Rex,
    Rch,
    Rcap,
    Rlh,
    #[strum(to_string = "vw", serialize = "vi")]
    Vw,
    #[strum(to_string = "vh", serialize = "vb")]
    Vh,
    Vmin,
    Vmax,
}

/// Says how many pixels each relative unit is.
pub trait LengthContext {
    fn size_of(&self, unit: RelativeUnit) -> f64;
}

/// For a length that belongs to no element. The font size is `medium`, and no font is at hand.
#[derive(Default)]
pub struct InitialLengths {
    pub viewport: Size,
}

impl LengthContext for InitialLengths {
    fn size_of(&self, unit: RelativeUnit) -> f64 {
        use RelativeUnit::*;

        match unit {
            Em | Rem => Length::MEDIUM_FONT_SIZE,
            Ex | Rex | Ch | Rch => Length::MEDIUM_FONT_SIZE * 0.5,
            Cap | Rcap => Length::MEDIUM_FONT_SIZE * 0.7,
            Lh | Rlh => Length::MEDIUM_FONT_SIZE * 1.2,
            Vw => self.viewport.width / 100.0,
            Vh => self.viewport.height / 100.0,
            Vmin => self.viewport.min_side() / 100.0,
            Vmax => self.viewport.max_side() / 100.0,
        }
    }
}

impl ComparisonFunction {
    fn choose(self, numbers: impl Iterator<Item = f64>) -> f64 {
        let chosen = numbers.reduce(match self {
            Self::Min => f64::min,
            Self::Max => f64::max,
        });
        chosen.unwrap_or(0.0)
    }
}

impl Length {
    pub const ZERO: Self = Self::px(0.0);
    pub const MEDIUM_FONT_SIZE: f64 = 16.0;

    pub const fn px(px: f64) -> Self {
        Self {
            px,
            percent: 0.0,
            others: None,
        }
    }

    pub const fn percent(percent: f64) -> Self {
        Self {
            px: 0.0,
            percent,
            others: None,
        }
    }

    pub fn ems(count: f64) -> Self {
        Self::term(count, Term::Unit(RelativeUnit::Em))
    }

    /// §6.
    pub fn with_unit(number: f64, unit: &str) -> Option<Self> {
        Some(match unit {
            "px" => Self::px(number),
            "in" => Self::px(number * PX_PER_INCH),
            "cm" => Self::px(number * PX_PER_INCH / 2.54),
            "mm" => Self::px(number * PX_PER_INCH / 25.4),
            "q" => Self::px(number * PX_PER_INCH / 101.6),
            "pt" => Self::px(number * PX_PER_INCH / 72.0),
            "pc" => Self::px(number * 16.0),
            _ => {
                // The small, large and dynamic viewports, and the container, are all the viewport.
                let mut prefixes = ["sv", "lv", "dv", "cq"].into_iter();
                let unit = match prefixes.find_map(|prefix| unit.strip_prefix(prefix)) {
                    Some(axis) => format!("v{axis}").parse(),
                    None => unit.parse(),
                };
                Self::term(number, Term::Unit(unit.ok()?))
            }
        })
    }

    pub(super) fn compare(comparison: ComparisonFunction, operands: Vec<Self>) -> Self {
        if operands.iter().all(Self::is_px) {
            return Self::px(comparison.choose(operands.iter().map(|length| length.px)));
        }
        Self::term(1.0, Term::Comparison(comparison, operands))
    }

    fn term(count: f64, term: Term) -> Self {
        Self {
            others: (count != 0.0).then(|| Arc::new(vec![(count, term)])),
            ..Self::ZERO
        }
    }

    fn others(&self) -> &[(f64, Term)] {
        self.others.as_deref().map_or(&[], Vec::as_slice)
    }

    pub fn is_px(&self) -> bool {
        self.percent == 0.0 && self.others.is_none()
    }

    pub fn has_percentage(&self) -> bool {
        self.percent != 0.0
            || self.others().iter().any(|(_, term)| match term {
                Term::Unit(_) => false,
                Term::Comparison(_, operands) => operands.iter().any(Self::has_percentage),
            })
    }

    pub fn is_relative(&self) -> bool {
        self.others().iter().any(|(_, term)| match term {
            Term::Unit(_) => true,
            Term::Comparison(_, operands) => operands.iter().any(Self::is_relative),
        })
    }

    pub(super) fn has_comparison(&self) -> bool {
        self.others()
            .iter()
            .any(|(_, term)| matches!(term, Term::Comparison(..)))
    }

    /// Whether the length is below zero however its units turn out.
    pub fn is_negative(&self) -> bool {
        let counts = || self.counts().map(|(count, _)| count);
        !self.has_comparison() && counts().next().is_some() && counts().all(|count| count < 0.0)
    }

    /// The computed value, in which only percentages are left to resolve.
    pub fn absolute(&self, context: &dyn LengthContext) -> Self {
        self.rewritten(Self::percent, |unit| Self::px(context.size_of(unit)))
    }

    /// This length, with each 100% replaced by `whole`.
    pub fn with_percentages_of(&self, whole: &Self) -> Self {
        self.rewritten(
            |percent| whole.combine(&Self::ZERO, Weights(percent / 100.0, 0.0)),
            |unit| Self::term(1.0, Term::Unit(unit)),
        )
    }

    fn rewritten(
        &self,
        percentage: impl Fn(f64) -> Self + Copy,
        unit: impl Fn(RelativeUnit) -> Self + Copy,
    ) -> Self {
        let mut sum = Self::px(self.px).combine(&percentage(self.percent), Weights::SUM);
        for (count, term) in self.others() {
            let one = match term {
                Term::Unit(relative) => unit(*relative),
                Term::Comparison(comparison, operands) => {
                    let operands = operands
                        .iter()
                        .map(|operand| operand.rewritten(percentage, unit));
                    Self::compare(*comparison, operands.collect())
                }
            };
            sum = sum.combine(&one, Weights(1.0, *count));
        }
        sum
    }

    /// The used value of a computed length, where 100% is `whole`.
    pub fn of(&self, whole: f64) -> f64 {
        let mut total = self.px + self.percent * whole / 100.0;
        for (count, term) in self.others() {
            if let Term::Comparison(comparison, operands) = term {
                total +=
                    count * comparison.choose(operands.iter().map(|operand| operand.of(whole)));
            }
        }
        total
    }

    pub fn combine(&self, other: &Self, weights: Weights) -> Self {
        let mut terms: Vec<(f64, Term)> = Vec::new();
        for (length, weight) in [(self, weights.0), (other, weights.1)] {
            for (count, term) in length.others() {
                match terms.iter_mut().find(|(_, known)| known == term) {
                    Some((total, _)) => *total += count * weight,
                    None => terms.push((count * weight, term.clone())),
                }
            }
        }
        terms.retain(|(count, _)| *count != 0.0);

        Self {
            px: weights.of(self.px, other.px),
            percent: weights.of(self.percent, other.percent),
            others: (!terms.is_empty()).then(|| Arc::new(terms)),
        }
    }

    /// Each part of the sum, as a count and one of what is counted.
    pub(super) fn counts(&self) -> impl Iterator<Item = (f64, Self)> {
        let others = self.others().iter();
        [(self.percent, Self::percent(1.0)), (self.px, Self::px(1.0))]
            .into_iter()
            .chain(others.map(|(count, term)| (*count, Self::term(1.0, term.clone()))))
            .filter(|(count, _)| *count != 0.0)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut terms = Vec::new();
        for (count, unit) in [(self.percent, "%"), (self.px, "px")] {
            if count != 0.0 {
                terms.push(format!("{}{unit}", Decimal(count)));
            }
        }

        for (count, term) in self.others() {
            terms.push(match term {
                Term::Unit(unit) => format!("{}{unit}", Decimal(*count)),
                Term::Comparison(name, operands) if *count == 1.0 => {
                    format!("{name}({})", joined(operands, ", "))
                }
                Term::Comparison(name, operands) => {
                    format!(
                        "calc({} * {name}({}))",
                        Decimal(*count),
                        joined(operands, ", ")
                    )
                }
            });
        }

        match terms.as_slice() {
            [] => f.write_str("0px"),
            [term] => f.write_str(term),
            _ => write!(f, "calc({})", joined(terms, " + ").replace("+ -", "- ")),
        }
    }
}
