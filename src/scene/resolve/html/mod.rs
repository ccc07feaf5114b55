//! `<foreignObject>`: the paint items of its boxes as ordinary nodes.

mod backdrop;
mod context;
mod decoration;
mod drawn;
mod foreign_object;
mod overflow;
mod replaced;
mod shapes;
mod text;

pub use foreign_object::ForeignObject;
