//! Scenes over time in; a tree of instances out, each with tracks of keyframes. Both writers read it.
//!
//! ```text
//! scene → Figure → FigureRecord → Tracked
//! ```
//!
//! `simplify` makes a [`Figure`] of one scene, with only what every vector format has. `sampling`
//! chooses the moments, `recording` follows each figure through them, and `finish` has `fit` turn
//! what was recorded into keyframes. Nothing here knows what an animation is: the times come from
//! the analysis, and the values from the scene.

mod depth;
mod easings;
mod figure;
mod finish;
mod fit;
mod follow;
mod gradient;
mod perspective_paint;
mod pictures;
mod projection;
mod recording;
mod sampling;
mod series;
mod shape;
mod simplify;
mod steps;
mod tiles;
mod track;
mod tracked;

pub use easings::authors_easings;
pub use figure::{
    EmbeddedImage, Figure, FigureKind, FlatPaint, MatteMode, PaintArea, Quantity, Verb,
    largest_stretch,
};
pub use follow::Follower;
pub use sampling::{FigureAt, SampledSpan, sample};
pub use series::Series;
pub use simplify::Simplifier;
pub use steps::{StepKind, StepRows, TransformStep, fit_matrices, fit_steps, product_at_start};
pub use track::{KeyTrack, Pace, TrackKey};
pub use tracked::Tracked;
