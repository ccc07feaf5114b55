//! One way to write a document: what is drawn, at which moments, and how that is encoded.

use super::blur::BlurredSources;
use super::job::EncoderOptions;
use super::sequence::{FrameRequest, Sequence};
use crate::Time;
use crate::base::error::Result;
use crate::player::frame_source::{FrameSources, PlayerSetup};

/// A contact sheet that is not told which frames to show has this many.
const CONTACT_FRAMES: usize = 12;

const FULL_TURN_DEGREES: f64 = 360.0;

#[derive(Clone)]
pub struct Attempt {
    pub setup: PlayerSetup,
    pub request: FrameRequest,
    pub encoder: EncoderOptions,
    /// Whether only a few of the frames are shown, as on a contact sheet.
    pub is_overview: bool,
    /// With motion blur, how much of each frame's time the shutter is open for, in degrees.
    pub shutter_angle: Option<f64>,
}

impl Attempt {
    pub fn sequence(&self) -> Result<Sequence> {
        let sequence = Sequence::new(&self.request)?;
        Ok(if self.is_overview {
            sequence.thinned(CONTACT_FRAMES)
        } else {
            sequence
        })
    }

    pub fn sources(&self) -> Box<dyn FrameSources> {
        let setup = self.setup.clone();
        match self.exposure() {
            Some(exposure) => Box::new(BlurredSources { setup, exposure }),
            None => Box::new(setup),
        }
    }

    /// How much of the document's time each frame takes in, if there is motion blur.
    pub fn exposure(&self) -> Option<Time> {
        let frame_seconds = self.request.route.speed.abs() / self.request.fps;
        Some(Time::from_secs(
            frame_seconds * self.shutter_angle? / FULL_TURN_DEGREES,
        ))
    }
}
