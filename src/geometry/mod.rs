//! Points, paths and transform functions in; boxes, lengths and matrices out. Nothing here knows of
//! elements or styles.
//!
//! An `outline` is a path with its measures, `transform` has CSS Transforms, and `skia` converts
//! to the types of usvg and resvg.

pub mod outline;
pub mod skia;
pub mod transform;
