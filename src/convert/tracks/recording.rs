//! Follows each figure through time.
//!
//! The children of a recording are in an order that suits every moment. So a figure that changes its
//! kind, or its place in the order as a face in 3D does, goes on as another recording.

use std::sync::Arc;

use kurbo::Rect;
use rustc_hash::FxHashMap;

use super::figure::{Figure, FigureBody, FigureKind, Quantity};
use super::series::{SamplePoint, Series};
use crate::base::stack;
use crate::document::ElementId;
use crate::scene::Node;

/// What a recording, and a picture's subject, count as towards the limit on numbers.
const NUMBERS_PER_RECORDING: usize = 64;

pub struct FigureRecord {
    pub element: Option<ElementId>,
    pub kind: FigureKind,
    pub matrices: Series,
    /// The opacity is 0 while the figure is not there.
    pub opacities: Series,
    pub values: Vec<(Quantity, Series)>,
    pub children: Vec<FigureRecord>,
    /// At any time, in its own coordinates.
    pub bounds: Option<Rect>,
    pub ever_cuts: bool,
    /// What a picture is of, from the index of a point on.
    pub subjects: Vec<(usize, Arc<Node>)>,
    /// The index of the point at which it was first there.
    first_seen: usize,
    /// While a figure has this very body, nothing in it needs a look.
    last_body: Option<Arc<FigureBody>>,
}

impl FigureRecord {
    /// One that is first seen at a point, in a parent that has been there since another.
    pub fn new(figure: &Figure, first_seen: usize, parent_first_seen: usize) -> Self {
        let mut opacities = Series::default();
        if parent_first_seen < first_seen {
            opacities.record(parent_first_seen, &[0.0]);
        }

        let quantities = figure.body.values.iter().map(|(quantity, _)| *quantity);
        Self {
            element: figure.element,
            kind: figure.body.kind.clone(),
            matrices: Series::default(),
            opacities,
            values: quantities.map(|it| (it, Series::default())).collect(),
            children: Vec::new(),
            bounds: None,
            ever_cuts: false,
            subjects: Vec::new(),
            first_seen,
            last_body: None,
        }
    }

    /// Takes the figure at the last of the points. Returns how many numbers that has added.
    pub fn record(&mut self, points: &[SamplePoint], figure: &Figure) -> usize {
        let index = points.len() - 1;
        let body = &figure.body;
        let mut added = self.matrices.record(index, &figure.transform.as_coeffs());
        added += self.opacities.record(index, &[figure.opacity]);

        match &self.last_body {
            Some(last) if Arc::ptr_eq(last, body) => return added,
            Some(_) => {}
            None => added += NUMBERS_PER_RECORDING,
        }
        self.last_body = Some(body.clone());
        self.ever_cuts |= body.cuts;
        self.bounds = match (self.bounds, body.bounds) {
            (Some(a), Some(b)) => Some(a.union(b)),
            (a, b) => a.or(b),
        };

        for ((_, series), (_, numbers)) in self.values.iter_mut().zip(&body.values) {
            added += series.record(index, numbers);
        }
        if let Some(subject) = &body.subject {
            added += self.record_subject(points, subject);
        }
        added + stack::descend(|| self.record_children(points, &body.children))
    }

    /// What moves gets a picture at each frame, and what jumps gets one at once.
    fn record_subject(&mut self, points: &[SamplePoint], subject: &Arc<Node>) -> usize {
        let index = points.len() - 1;
        let point = &points[index];

        if let Some((_, last)) = self.subjects.last() {
            if last.content.is(&subject.content) && last.effects == subject.effects {
                return 0;
            }
            let is_due = point.is_frame || point.is_seam || !subject.summary.has_motion;
            if !is_due {
                return 0;
            }
        }
        self.subjects.push((index, subject.clone()));
        NUMBERS_PER_RECORDING
    }

    fn record_children(&mut self, points: &[SamplePoint], figures: &[Figure]) -> usize {
        let index = points.len() - 1;
        let mut pairs = self.children.iter().zip(figures);
        let is_as_before = self.children.len() == figures.len()
            && pairs.all(|(child, figure)| figure.is_like(child.element, &child.kind));

        let is_there = match is_as_before {
            true => vec![true; figures.len()],
            false => self.make_room_for(figures, index),
        };

        // Passing over those that are away takes time, which the same limit must bound.
        let mut added = self.children.len() - figures.len();
        let mut figures = figures.iter();
        for (child, is_there) in self.children.iter_mut().zip(is_there) {
            added += match is_there.then(|| figures.next()).flatten() {
                Some(figure) => child.record(points, figure),
                None => child.opacities.record(index, &[0.0]),
            };
        }
        added
    }

    /// Finds or adds a child for each figure, in order. Returns for each child whether it has one.
    fn make_room_for(&mut self, figures: &[Figure], index: usize) -> Vec<bool> {
        let mut places = FxHashMap::<Option<ElementId>, Vec<usize>>::default();
        for (place, child) in self.children.iter().enumerate() {
            places.entry(child.element).or_default().push(place);
        }

        let mut matches = Vec::with_capacity(figures.len());
        let mut next = 0;
        for figure in figures {
            let own = places.get(&figure.element).map_or(&[][..], Vec::as_slice);
            let mut later = own[own.partition_point(|place| *place < next)..].iter();
            let found = later.find(|place| self.children[**place].kind == figure.body.kind);

            next = found.map_or(next, |place| place + 1);
            matches.push(found.copied());
        }

        let mut is_there = Vec::new();
        let mut earlier = std::mem::take(&mut self.children).into_iter().enumerate();
        for (figure, found) in figures.iter().zip(matches) {
            let Some(found) = found else {
                self.children
                    .push(Self::new(figure, index, self.first_seen));
                is_there.push(true);
                continue;
            };
            for (place, child) in earlier.by_ref() {
                self.children.push(child);
                is_there.push(place == found);
                if place == found {
                    break;
                }
            }
        }

        self.children.extend(earlier.map(|(_, child)| child));
        is_there.resize(self.children.len(), false);
        is_there
    }
}
