//! From recordings to keyframes.

use std::sync::Arc;

use kurbo::Affine;

use super::figure::{COLOR_TOLERANCE, FigureKind, largest_stretch};
use super::fit::Fitter;
use super::pictures::{InstancePlace, PictureMaker, PlacedPicture};
use super::recording::FigureRecord;
use super::sampling::FRAMES_PER_SECOND;
use super::series::Series;
use super::shape::PictureReason;
use super::steps::fit_matrices;
use super::track::{KeyTrack, Pace, TrackKey};
use super::tracked::Tracked;
use crate::base::deadline::Deadline;
use crate::base::error::Result;
use crate::base::{limits, stack};

pub struct Finisher<'a> {
    pub fitter: Fitter<'a>,
    /// In pixels of the canvas.
    pub tolerance: f64,
    pub deadline: Deadline,
    pub pictures: &'a mut PictureMaker,
    pub keyframes: &'a mut usize,
}

impl Finisher<'_> {
    /// `None` for what is never seen. `movers_above` is how many of its ancestors move.
    pub fn finish(
        &mut self,
        recording: &FigureRecord,
        outer: InstancePlace,
        movers_above: usize,
    ) -> Result<Option<Tracked>> {
        self.deadline.check()?;
        let opacity = self.fitter.fit(&recording.opacities, COLOR_TOLERANCE);
        if opacity.is_always(&[0.0]) {
            return Ok(None);
        }

        // The errors of all that moves, from the root to a leaf, add up.
        let tolerance = self.tolerance / (movers_above + movers_below(recording)).max(1) as f64;
        let place = place_inside(recording, outer);
        let bounds = recording.bounds.unwrap_or_default();

        let mut tracks = Vec::new();
        for (quantity, series) in &recording.values {
            let tolerance = quantity.tolerance(tolerance / place.stretch);
            tracks.push((*quantity, self.fitter.fit(series, tolerance)));
        }

        let mut tracked = Tracked {
            element: recording.element.filter(|_| !outer.is_boxed),
            kind: recording.kind.clone(),
            steps: fit_matrices(
                self.fitter,
                &recording.matrices,
                bounds,
                tolerance / outer.stretch,
            ),
            opacity,
            tracks,
            children: Vec::new(),
            bounds,
            stretch: place.stretch,
        };
        let movers = movers_above + usize::from(moves(recording));
        let is_seen = stack::descend(|| self.add_children(&mut tracked, recording, place, movers))?;

        self.count(&tracked)?;
        Ok(is_seen.then_some(tracked))
    }

    /// Returns whether the instance then draws anything.
    fn add_children(
        &mut self,
        tracked: &mut Tracked,
        recording: &FigureRecord,
        place: InstancePlace,
        movers: usize,
    ) -> Result<bool> {
        let mut children = &recording.children[..];
        match recording.kind {
            FigureKind::Paint(..) | FigureKind::Image(_) => return Ok(true),
            FigureKind::Picture(reason) => {
                tracked.kind = FigureKind::Group;
                tracked.children = self.flip_book(recording, place, reason)?;
            }
            FigureKind::Boxed => tracked.kind = FigureKind::Group,
            FigureKind::Matted(_) if !recording.ever_cuts => {
                tracked.kind = FigureKind::Group;
                children = &children[1..];
            }
            _ => {}
        }

        for child in children {
            match self.finish(child, place, movers)? {
                Some(child)
                    if child.is_plain_group()
                        && child.element.is_none()
                        && tracked.kind == FigureKind::Group =>
                {
                    tracked.children.extend(child.children)
                }
                Some(child) => tracked.children.push(child),
                None if matches!(tracked.kind, FigureKind::Matted(_)) => return Ok(false),
                None => {}
            }
        }
        Ok(!tracked.children.is_empty())
    }

    /// An image for each different picture, which is opaque while it is that one's turn.
    fn flip_book(
        &mut self,
        recording: &FigureRecord,
        place: InstancePlace,
        reason: PictureReason,
    ) -> Result<Vec<Tracked>> {
        let mut pages: Vec<(PlacedPicture, Vec<TrackKey>)> = Vec::new();
        let mut shown: Option<usize> = None;
        let mut seconds: f64 = 0.0;
        let key = |seconds, opacity| TrackKey {
            seconds,
            value: Arc::new([opacity]),
            pace: Pace::Hold,
        };

        for (turn, (index, subject)) in recording.subjects.iter().enumerate() {
            // A frame of a motion is shown around its own time.
            let point = &self.fitter.points[*index];
            let early = f64::from(point.is_frame) * 0.5 / FRAMES_PER_SECOND;
            seconds = if turn == 0 {
                0.0
            } else {
                seconds.max(point.seconds - early)
            };
            if let Some(last) = shown.take() {
                pages[last].1.push(key(seconds, 0.0));
            }
            let Some(picture) = self.pictures.draw(subject, place, reason)? else {
                continue;
            };

            let known = pages.iter().rposition(|(other, _)| *other == picture);
            let page = known.unwrap_or(pages.len());
            if known.is_none() {
                pages.push((picture, vec![key(0.0, 0.0)]));
            }
            pages[page].1.push(key(seconds, 1.0));
            shown = Some(page);
        }

        let mut images = Vec::new();
        for (PlacedPicture { image, transform }, keys) in pages {
            let mut matrices = Series::default();
            matrices.record(0, &transform.as_coeffs());

            // Its pixels should fall on the canvas's.
            let tolerance = self.tolerance.min(0.05) / place.stretch;
            let bounds = image.size.to_rect();
            let tracked = Tracked {
                element: None,
                kind: FigureKind::Image(image),
                steps: fit_matrices(self.fitter, &matrices, bounds, tolerance),
                opacity: KeyTrack::new(keys, COLOR_TOLERANCE),
                tracks: Vec::new(),
                children: Vec::new(),
                bounds,
                stretch: place.stretch * largest_stretch(transform),
            };
            self.count(&tracked)?;
            images.push(tracked);
        }
        Ok(images)
    }

    fn count(&mut self, tracked: &Tracked) -> Result<()> {
        *self.keyframes += tracked.own_keyframes();
        limits::KEYFRAMES.check(*self.keyframes)
    }
}

fn place_inside(recording: &FigureRecord, outer: InstancePlace) -> InstancePlace {
    /// Keeps some decimals for what is always tiny.
    const MIN_STRETCH: f64 = 1e-9;

    let entries = recording.matrices.entries.iter();
    let mut matrices = entries.map(|(_, it)| Affine::new(std::array::from_fn(|at| it[at])));
    let stretch = matrices
        .clone()
        .map(largest_stretch)
        .fold(MIN_STRETCH, f64::max);
    let fixed = matrices.next().filter(|_| !recording.matrices.changes());

    let own = recording.element.filter(|_| !outer.is_boxed);
    InstancePlace {
        element: own.unwrap_or(outer.element),
        is_boxed: outer.is_boxed || recording.kind == FigureKind::Boxed,
        fixed_ctm: outer.fixed_ctm.zip(fixed).map(|(a, b)| a * b),
        stretch: outer.stretch * stretch,
    }
}

/// Whether anything of its own glides. Steps are exact, and take nothing from the tolerance.
fn moves(recording: &FigureRecord) -> bool {
    let glides = |series: &Series| {
        let mut triples = series.entries.array_windows::<3>();
        triples.any(|[(a, first), (_, second), (c, third)]| {
            a + 2 == *c && first != second && second != third
        })
    };
    let mut values = recording.values.iter().map(|(_, series)| series);
    let is_paint = matches!(recording.kind, FigureKind::Paint(..));
    glides(&recording.matrices) || !is_paint && values.any(glides)
}

/// The most that move on any way down from a recording, itself among them.
fn movers_below(recording: &FigureRecord) -> usize {
    let below = recording
        .children
        .iter()
        .map(|child| stack::descend(|| movers_below(child)));
    usize::from(moves(recording)) + below.max().unwrap_or(0)
}
