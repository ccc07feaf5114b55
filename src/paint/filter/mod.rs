//! Filters, applied by filtra to a layer of their own.

mod apply;
mod cells;
mod graph;
mod layer;
mod linear_light;
mod pieces;
mod shadow;
mod smoothness;
mod space;

pub use layer::FilteredLayer;
pub use shadow::has_separable_shadow;
