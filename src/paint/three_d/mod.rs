//! Planes in 3D in; flat display items and pictures out.
//!
//! `project` puts one plane in perspective, as geometry or through `warp`. `depth` orders the planes
//! of a 3D rendering context, and `intersection` does so pixel by pixel where they cross.

pub mod depth;
pub mod intersection;
pub mod project;
mod warp;
