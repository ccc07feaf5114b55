//! SMIL's animation elements. A § is one of SMIL Animation (2001).

mod attributes;
mod correction;
mod effect;
mod function;
mod motion;
mod timing_attributes;

pub use correction::correction;
#[cfg(feature = "convert")]
pub use effect::is_portable;
pub use effect::{Effect, EffectRank, compile_effects};
pub use function::{AnimationValues, CalcMode};
pub use motion::{Motion, MotionPath};
pub use timing_attributes::TimingReader;
