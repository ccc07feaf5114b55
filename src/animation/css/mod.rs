//! CSS animations and transitions.

mod animation;
mod cascaded;
mod custom_properties;
mod keyframes;
mod properties;
mod recurrence;
mod timing;
mod transition;

pub use animation::{CssAnimation, Recurrence};
pub use cascaded::{AnimationStarter, CascadedStyle, StyleBeforeChange, transition_timings};
pub use custom_properties::animated_variables;
pub use keyframes::CompiledKeyframes;
pub use keyframes::Track;
pub use properties::PropertyFamily;
pub use recurrence::RoundOfStyles;
pub use timing::{CompositeOperation, CssTiming, FillMode, PlaybackDirection};
pub use transition::Transition;
