//! Animated values to geometry: an immutable tree of [`Node`]s for each frame, which shares what did not change.

mod audit;
mod background;
mod effects;
mod filter;
mod hit;
mod image;
mod instance;
mod marker;
mod markup;
mod node;
mod paint_server;
mod placement;
mod resolver;
mod shape;
mod snapshot;
mod space;
mod stage;
mod text;
mod text_markup;
mod viewport;

pub use effects::{Clip, Effects};
pub use filter::Filter;
pub use hit::{Located, hit, locate};
#[cfg(feature = "cli")]
pub use markup::escape;
pub use node::{Content, Node, Sampling};
pub use paint_server::{Geometry, Gradient, Paint, Pattern, Source};
pub use placement::origin;
pub use resolver::{Pass, Resolver};
pub use shape::{Look, Shape};
pub use snapshot::{Raster, snapshot};
pub use space::{Plane, Spatial};
pub use stage::Stage;
#[cfg(feature = "viewer")]
pub use viewport::DEFAULT_SIZE;
