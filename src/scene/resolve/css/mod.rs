//! What CSS paints around and behind an element: backgrounds, the images of masks, borders and
//! outlines.

mod background;
mod border;
mod gradient;
mod layers;

pub use background::CanvasBackground;
pub use border::with_outline;
#[cfg(feature = "html")]
pub use border::{Border, BorderSide, outline};
pub use layers::{ImageLayer, LayerProperties};
