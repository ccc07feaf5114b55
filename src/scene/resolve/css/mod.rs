//! What CSS paints around and behind an element: backgrounds, the images of masks, borders,
//! shadows and outlines.

mod background;
mod border;
mod gradient;
mod layers;
mod root_box;
mod shadow;

pub use background::CanvasBackground;
pub use border::with_outline;
#[cfg(feature = "html")]
pub use border::{Border, BorderSide, filled, outline, rounded_box};
pub use layers::{ImageLayer, LayerProperties};
pub use root_box::RootBox;
#[cfg(feature = "html")]
pub use shadow::box_shadows;
