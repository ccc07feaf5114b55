//! Easing functions (CSS Easing 2). SMIL's `keySplines` are the same cubic Béziers.

use std::sync::Arc;

use crate::base::syntax::{Token, by_commas, position_stops};

#[derive(Clone, Debug, PartialEq)]
pub enum Easing {
    Linear,
    /// x1, y1, x2 and y2.
    Bezier([f64; 4]),
    Steps {
        count: f64,
        at_start: bool,
        at_end: bool,
    },
    /// The inputs and outputs of `linear()`.
    Points(Arc<[(f64, f64)]>),
}

impl Easing {
    pub const EASE: Self = Self::Bezier([0.25, 0.1, 0.25, 1.0]);

    /// Progress this close to a boundary is on it. It absorbs the rounding of a division, and is
    /// far below a frame.
    pub const TOLERANCE: f64 = 1e-11;

    pub fn parse(token: &Token) -> Option<Self> {
        let (name, arguments) = match token {
            Token::Word(name) => (name, None),
            Token::Function(name, arguments) => {
                (name, Some(by_commas(arguments).collect::<Vec<_>>()))
            }
            _ => return None,
        };

        Some(
            match (name.to_ascii_lowercase().as_str(), arguments.as_deref()) {
                ("linear", None) => Self::Linear,
                ("ease", None) => Self::EASE,
                ("ease-in", None) => Self::Bezier([0.42, 0.0, 1.0, 1.0]),
                ("ease-out", None) => Self::Bezier([0.0, 0.0, 0.58, 1.0]),
                ("ease-in-out", None) => Self::Bezier([0.42, 0.0, 0.58, 1.0]),
                ("step-start", None) => Self::steps(1.0, "start")?,
                ("step-end", None) => Self::steps(1.0, "end")?,
                ("steps", Some([[count]])) => Self::steps(count.number()?, "end")?,
                ("steps", Some([[count], [Token::Word(position)]])) => {
                    Self::steps(count.number()?, &position.to_ascii_lowercase())?
                }
                ("cubic-bezier", Some([[x1], [y1], [x2], [y2]])) => {
                    let unit = |x: &Token| x.number().filter(|x| (0.0..=1.0).contains(x));
                    Self::Bezier([unit(x1)?, y1.number()?, unit(x2)?, y2.number()?])
                }
                ("linear", Some(stops @ [_, _, ..])) => Self::Points(linear_points(stops)?.into()),
                _ => return None,
            },
        )
    }

    fn steps(count: f64, position: &str) -> Option<Self> {
        let (at_start, at_end) = match position {
            "start" | "jump-start" => (true, false),
            "end" | "jump-end" => (false, true),
            "jump-both" => (true, true),
            "jump-none" if count >= 2.0 => (false, false),
            _ => return None,
        };

        (count >= 1.0 && count.fract() == 0.0).then_some(Self::Steps {
            count,
            at_start,
            at_end,
        })
    }

    /// The output for an input from 0 to 1. `before` is set while an animation fills backwards, and
    /// has not yet jumped.
    pub fn apply(&self, input: f64, before: bool) -> f64 {
        match *self {
            Self::Linear => input,
            Self::Bezier(_) if input <= 0.0 || input >= 1.0 => input,
            Self::Bezier([x1, y1, x2, y2]) => cubic(y1, y2, solve(x1, x2, input)),
            // §2.3.1.
            Self::Steps {
                count,
                at_start,
                at_end,
            } => {
                let jumps = count - 1.0 + f64::from(at_start) + f64::from(at_end);
                let step = ((input + Self::TOLERANCE) * count).floor() + f64::from(at_start);
                let not_yet = before && (input * count).fract() == 0.0;
                (step - f64::from(not_yet)).clamp(0.0, jumps) / jumps
            }
            // §2.1.3.
            Self::Points(ref points) => {
                let index = points
                    .partition_point(|(x, _)| *x <= input)
                    .clamp(1, points.len() - 1);
                let (x0, y0) = points[index - 1];
                let (x1, y1) = points[index];
                if x0 == x1 {
                    y1
                } else {
                    y0 + (y1 - y0) * (input - x0) / (x1 - x0)
                }
            }
        }
    }

    /// The inputs around this one that have the same output, if the function is flat there.
    pub fn plateau(&self, input: f64) -> Option<(f64, f64)> {
        let Self::Steps { count, .. } = *self else {
            return None;
        };
        let step = ((input + Self::TOLERANCE) * count).floor();
        Some((step / count, (step + 1.0) / count))
    }
}

fn cubic(p1: f64, p2: f64, t: f64) -> f64 {
    3.0 * (1.0 - t) * t * ((1.0 - t) * p1 + t * p2) + t * t * t
}

/// The parameter at which a rising cubic has the value `x`: Newton's method, kept inside a
/// shrinking bracket.
fn solve(x1: f64, x2: f64, x: f64) -> f64 {
    // Bisection alone reaches the accuracy in fewer than this.
    const MAX_ITERATIONS: usize = 48;
    const ACCURACY: f64 = 1e-10;

    let mut low = 0.0;
    let mut high = 1.0;
    let mut t = x;
    for _ in 0..MAX_ITERATIONS {
        let error = cubic(x1, x2, t) - x;
        if error.abs() < ACCURACY {
            break;
        }

        if error < 0.0 {
            low = t;
        } else {
            high = t;
        }

        let slope = 3.0
            * ((1.0 - t) * (1.0 - t) * x1 + 2.0 * (1.0 - t) * t * (x2 - x1) + t * t * (1.0 - x2));
        let next = t - error / slope;
        t = if next > low && next < high {
            next
        } else {
            (low + high) / 2.0
        };
    }
    t
}

fn linear_points(stops: &[&[Token]]) -> Option<Vec<(f64, f64)>> {
    let mut given: Vec<(Option<f64>, f64)> = Vec::new();
    for stop in stops {
        let ([Token::Number(output), inputs @ ..] | [inputs @ .., Token::Number(output)]) = stop
        else {
            return None;
        };
        if inputs.is_empty() {
            given.push((None, *output));
        }

        for input in inputs {
            let Token::Percent(percent) = input else {
                return None;
            };
            given.push((Some(percent / 100.0), *output));
        }
    }
    position_stops(given)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn output(text: &str, input: f64) -> f64 {
        Easing::parse(&crate::base::syntax::tokenize(text).unwrap()[0])
            .unwrap()
            .apply(input, false)
    }

    #[test]
    fn a_bezier_passes_through_its_midpoint() {
        // At t = 1/2 a cubic is (3·p1 + 3·p2 + 1) / 8.
        assert!((output("ease", 0.3125) - 0.5375).abs() < 1e-8);
    }

    #[test]
    fn each_step_position() {
        for (position, expected) in [
            ("end", 0.25),
            ("start", 0.5),
            ("jump-both", 0.4),
            ("jump-none", 1.0 / 3.0),
        ] {
            assert_eq!(output(&format!("steps(4, {position})"), 0.3), expected);
        }
    }

    #[test]
    fn linear_spreads_stops_that_have_no_position() {
        assert_eq!(output("linear(0, 0.2, 1 50%, 0)", 0.25), 0.2);
        assert_eq!(output("linear(0, 0.5 25% 75%, 1)", 0.6), 0.5);
    }
}
