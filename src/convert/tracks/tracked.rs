//! An instance with its keyframes, which is what the writers read.

use kurbo::Rect;

use super::figure::{FigureKind, Quantity};
use super::steps::{StepKind, TransformStep};
use super::track::KeyTrack;
use crate::document::ElementId;

#[derive(Clone)]
pub struct Tracked {
    pub element: Option<ElementId>,
    pub kind: FigureKind,
    /// Outermost first.
    pub steps: Vec<TransformStep>,
    /// The opacity is 0 while the instance is not there.
    pub opacity: KeyTrack,
    pub tracks: Vec<(Quantity, KeyTrack)>,
    /// Bottom first.
    pub children: Vec<Tracked>,
    /// At any time, in its own coordinates.
    pub bounds: Rect,
    /// The most pixels that one of its units ever takes.
    pub stretch: f64,
}

impl Tracked {
    /// The track of a quantity that its kind has.
    pub fn track(&self, quantity: Quantity) -> &KeyTrack {
        let found = self.tracks.iter().find(|(own, _)| *own == quantity);
        &found.expect("a kind has all its quantities").1
    }

    pub fn is_opaque(&self) -> bool {
        self.opacity.is_always(&[1.0])
    }

    /// Whether it is only its children, one after another.
    pub fn is_plain_group(&self) -> bool {
        self.kind == FigureKind::Group && self.steps.is_empty() && self.is_opaque()
    }

    /// Those of its own tracks that move.
    pub fn own_keyframes(&self) -> usize {
        let steps = self.steps.iter().map(|step| &step.track);
        let tracks = self.tracks.iter().map(|(_, track)| track);
        let all = steps.chain(tracks).chain([&self.opacity]);
        all.filter(|track| track.moves())
            .map(|track| track.keys.len())
            .sum()
    }

    /// A shape that looks the same, but whose own numbers are larger by a factor.
    pub fn in_smaller_units(&self, factor: f64) -> Self {
        let mut shape = self.clone();
        let of_paints = shape
            .children
            .iter_mut()
            .flat_map(|paint| &mut paint.tracks);
        for (quantity, track) in shape.tracks.iter_mut().chain(of_paints) {
            if !matches!(
                quantity,
                Quantity::Color | Quantity::Stops | Quantity::MiterLimit
            ) {
                *track = track.map(|all| all.iter().map(|length| length * factor).collect());
                track.decimals = track.decimals.saturating_sub(factor.log10() as u8);
            }
        }

        shape.steps.push(TransformStep {
            kind: StepKind::Scale,
            track: KeyTrack::constant(&[factor.recip(); 2], 0.0),
        });
        shape.stretch /= factor;
        shape
    }

    /// Whether it or anything in it passes a test.
    pub fn any(&self, test: fn(&Self) -> bool) -> bool {
        let mut pending = vec![self];
        while let Some(next) = pending.pop() {
            if test(next) {
                return true;
            }
            pending.extend(&next.children);
        }
        false
    }
}
