//! What `svgplay inspect` finds.

use crate::{Animation, Clip, ElementState, Time, Timing, Warning};

pub struct Inspection {
    pub name: String,
    pub size: (f64, f64),
    pub timing: Timing,
    pub clip: Clip,
    /// How far the timeline is shown.
    pub until: Time,
    pub animations: Vec<Animation>,
    pub warnings: Vec<Warning>,
    /// The time that was asked for, and the values then.
    pub sample: Option<(Time, Vec<ElementState>)>,
}
