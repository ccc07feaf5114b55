//! Runs the whole stage, and keeps count of what one conversion has made.

use kurbo::{Affine, Rect};

use super::figure::Figure;
use super::finish::Finisher;
use super::fit::Fitter;
use super::pictures::{InstancePlace, PictureMaker};
use super::recording::FigureRecord;
use super::sampling::{FigureAt, SampledSpan, sample};
use super::series::SamplePoint;
use super::tracked::Tracked;
use crate::base::deadline::Effort;
use crate::base::error::Result;
use crate::base::limits;
use crate::document::ElementId;
use crate::timing::Time;

pub struct Follower {
    /// In pixels of the canvas.
    pub tolerance: f64,
    pub pictures: PictureMaker,
    pub keyframes: usize,
    /// Whether easings may leave the range from 0 to 1.
    pub allows_overshoot: bool,
    easings: Vec<[f64; 4]>,
    effort: Effort,
}

impl Follower {
    /// A viewport pixel has some size on the canvas. The easings are tried first.
    pub fn new(
        (canvas, pixel_size): (Rect, f64),
        tolerance: f64,
        easings: Vec<[f64; 4]>,
        effort: Effort,
    ) -> Self {
        Self {
            tolerance,
            pictures: PictureMaker::new(canvas, pixel_size, effort),
            keyframes: 0,
            easings,
            allows_overshoot: false,
            effort,
        }
    }

    pub fn fitter<'a>(&'a self, points: &'a [SamplePoint]) -> Fitter<'a> {
        Fitter {
            points,
            easings: &self.easings,
            allows_overshoot: self.allows_overshoot,
        }
    }

    /// Follows figures that are placed on the canvas, or with a stretch, somewhere that is enlarged
    /// up to so much. Returns `None` if nothing is ever seen.
    pub fn follow(
        &mut self,
        span: &SampledSpan,
        stretch: Option<f64>,
        figure_at: &mut dyn FnMut(Time) -> Result<FigureAt>,
    ) -> Result<Option<Tracked>> {
        let place = InstancePlace {
            element: ElementId::ROOT,
            is_boxed: false,
            fixed_ctm: stretch.is_none().then_some(Affine::IDENTITY),
            stretch: stretch.unwrap_or(1.0),
        };

        // A figure may change its kind, so it is followed as the child of a group.
        let mut root = FigureRecord::new(&Figure::group(Vec::new()), 0, 0);
        let mut numbers = 0;
        let mut record = |points: &[SamplePoint], figure: &Figure| {
            numbers += root.record(points, &Figure::group(vec![figure.clone()]));
            self.effort.deadline.check()?;
            limits::FOLLOWED_NUMBERS.check(numbers)
        };
        let points = sample(span, self.tolerance / place.stretch, figure_at, &mut record)?;

        let mut finisher = Finisher {
            fitter: Fitter {
                points: &points,
                easings: &self.easings,
                allows_overshoot: self.allows_overshoot,
            },
            tolerance: self.tolerance,
            deadline: self.effort.deadline,
            pictures: &mut self.pictures,
            keyframes: &mut self.keyframes,
        };
        finisher.finish(&root, place, 0)
    }
}
