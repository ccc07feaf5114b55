//! Path data in the form that it interpolates in: its own commands, with absolute coordinates.

use std::fmt;
use std::sync::{Arc, OnceLock};

use kurbo::{BezPath, Point, SvgArc, Vec2};
use svgtypes::PathSegment as Segment;

use crate::base::syntax::{Decimal, Weights, joined};
use crate::geometry::outline::{Outline, append_arc};

#[derive(Debug, Default)]
pub struct PathData {
    /// Upper-case command letters.
    commands: Vec<u8>,
    numbers: Vec<f64>,
    /// Made on first use. The data never changes.
    outline: OnceLock<Arc<Outline>>,
}

impl PartialEq for PathData {
    fn eq(&self, other: &Self) -> bool {
        self.commands == other.commands && self.numbers == other.numbers
    }
}

impl PathData {
    pub fn parse_until_error(text: &str) -> Self {
        Self::parse(text).0
    }

    /// The data up to its first error, and whether that is all of it.
    fn parse(text: &str) -> (Self, bool) {
        let mut path = Self::default();
        let mut at = Point::ZERO;
        let mut start = Point::ZERO;
        for segment in svgtypes::PathParser::from(text) {
            let Ok(segment) = segment else {
                return (path, false);
            };
            let Point { x: dx, y: dy } = if segment.is_abs() { Point::ZERO } else { at };

            let (command, numbers): (u8, &[f64]) = match segment {
                Segment::MoveTo { x, y, .. } => (b'M', &[x + dx, y + dy]),
                Segment::LineTo { x, y, .. } => (b'L', &[x + dx, y + dy]),
                Segment::HorizontalLineTo { x, .. } => (b'H', &[x + dx]),
                Segment::VerticalLineTo { y, .. } => (b'V', &[y + dy]),
                Segment::CurveTo {
                    x1,
                    y1,
                    x2,
                    y2,
                    x,
                    y,
                    ..
                } => (b'C', &[x1 + dx, y1 + dy, x2 + dx, y2 + dy, x + dx, y + dy]),
                Segment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    (b'S', &[x2 + dx, y2 + dy, x + dx, y + dy])
                }
                Segment::Quadratic { x1, y1, x, y, .. } => {
                    (b'Q', &[x1 + dx, y1 + dy, x + dx, y + dy])
                }
                Segment::SmoothQuadratic { x, y, .. } => (b'T', &[x + dx, y + dy]),
                Segment::EllipticalArc {
                    rx,
                    ry,
                    x_axis_rotation,
                    large_arc,
                    sweep,
                    x,
                    y,
                    ..
                } => (
                    b'A',
                    &[
                        rx,
                        ry,
                        x_axis_rotation,
                        large_arc.into(),
                        sweep.into(),
                        x + dx,
                        y + dy,
                    ],
                ),
                Segment::ClosePath { .. } => (b'Z', &[]),
            };

            if !numbers.iter().all(|&number| (number as f32).is_finite()) {
                return (path, false);
            }

            at = end_point(command, numbers, at, start);
            if command == b'M' {
                start = at;
            }

            path.commands.push(command);
            path.numbers.extend(numbers);
        }
        (path, true)
    }

    pub fn parse_whole(text: &str) -> Option<Self> {
        let (path, whole) = Self::parse(text);
        whole.then_some(path)
    }

    /// Paths combine only if they have the same commands (SVG 2 §9.3).
    pub(super) fn combine(&self, other: &Self, weights: Weights) -> Option<Self> {
        (self.commands == other.commands).then(|| Self {
            commands: self.commands.clone(),
            numbers: self
                .numbers
                .iter()
                .zip(&other.numbers)
                .map(|(a, b)| weights.of(*a, *b))
                .collect(),
            outline: OnceLock::new(),
        })
    }

    /// The letter of each command, in upper case.
    pub fn commands(&self) -> &[u8] {
        &self.commands
    }

    pub fn outline(&self) -> &Arc<Outline> {
        self.outline.get_or_init(|| Outline::new(self.curves().0))
    }

    /// How many of the outline's elements each command became. An arc becomes several, but has one
    /// end for markers.
    pub fn element_counts(&self) -> Vec<usize> {
        self.curves().1
    }

    fn segments(&self) -> impl Iterator<Item = (u8, &[f64])> {
        let mut rest = self.numbers.as_slice();
        self.commands.iter().map(move |&command| {
            let count = match command {
                b'Z' => 0,
                b'H' | b'V' => 1,
                b'S' | b'Q' => 4,
                b'C' => 6,
                b'A' => 7,
                _ => 2,
            };
            (command, rest.split_off(..count).unwrap_or_default())
        })
    }

    fn curves(&self) -> (BezPath, Vec<usize>) {
        let mut path = BezPath::with_capacity(self.commands.len());
        let mut counts = Vec::with_capacity(self.commands.len());
        let mut at = Point::ZERO;
        let mut start = Point::ZERO;
        let mut control = Point::ZERO;
        let mut previous = b'M';
        for (command, numbers) in self.segments() {
            let before = path.elements().len();
            let point = |index: usize| Point::new(numbers[index], numbers[index + 1]);
            let end = end_point(command, numbers, at, start);
            let mirrored = |after: &[u8]| {
                if after.contains(&previous) {
                    at + (at - control)
                } else {
                    at
                }
            };
            if previous == b'Z' && command != b'M' {
                path.move_to(at);
            }
            match command {
                b'M' => {
                    path.move_to(end);
                    start = end;
                }
                b'Z' => path.close_path(),
                b'C' | b'S' => {
                    let first = if command == b'C' {
                        point(0)
                    } else {
                        mirrored(b"CS")
                    };
                    control = point(numbers.len() - 4);
                    path.curve_to(first, control, end);
                }
                b'Q' | b'T' => {
                    control = if command == b'Q' {
                        point(0)
                    } else {
                        mirrored(b"QT")
                    };
                    path.quad_to(control, end);
                }
                b'A' => {
                    let radii = Vec2::new(numbers[0], numbers[1]);
                    let x_rotation = numbers[2].to_radians();

                    // Flags interpolate as numbers, and switch halfway.
                    let large_arc = numbers[3] >= 0.5;
                    let sweep = numbers[4] >= 0.5;
                    append_arc(
                        &mut path,
                        &SvgArc {
                            from: at,
                            to: end,
                            radii,
                            x_rotation,
                            large_arc,
                            sweep,
                        },
                    );
                }
                _ => path.line_to(end),
            }
            counts.push(path.elements().len() - before);
            at = end;
            previous = command;
        }
        (path, counts)
    }
}

fn end_point(command: u8, numbers: &[f64], at: Point, start: Point) -> Point {
    match (command, numbers) {
        (b'H', &[x]) => Point::new(x, at.y),
        (b'V', &[y]) => Point::new(at.x, y),
        (_, &[.., x, y]) => Point::new(x, y),
        _ => start,
    }
}

impl fmt::Display for PathData {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (command, numbers) in self.segments() {
            let numbers = joined(numbers.iter().copied().map(Decimal), " ");
            write!(f, "{}{numbers}", char::from(command))?;
        }
        Ok(())
    }
}
