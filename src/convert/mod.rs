//! A document in; vectors that other players play out: `svg` for browsers, and `lottie`.
//!
//! Both writers read `tracks`, which follows the scene through time. `docs/converting.md` says what
//! is exact, what is fitted and what becomes pictures.

mod converted;
mod lottie;
mod options;
mod run;
#[cfg(feature = "export")]
mod save;
mod svg;
mod tracks;

pub use converted::Converted;
pub use options::{ConvertOptions, VectorFormat};
