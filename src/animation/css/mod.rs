//! CSS animations and transitions.

mod animation;
mod cascaded;
mod custom_properties;
mod keyframes;
mod properties;
mod timing;
mod transition;

pub use animation::CssAnimation;
pub use cascaded::{AnimationStarter, CascadedStyle, StyleBeforeChange};
pub use custom_properties::animated_variables;
pub use keyframes::Track;
#[cfg(feature = "check")]
pub use timing::PlaybackDirection;
