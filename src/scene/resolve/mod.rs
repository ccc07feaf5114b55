//! Styles to the tree.
//!
//! `resolver` keeps a tree of `instance`s from frame to frame. An instance whose picture is out of
//! date calls the function for its kind of element, such as `shape` or `text`. Those are plain
//! functions from a style to a part of the tree. They read anything else through a `scope`, which
//! notes how long the result holds.

mod changed;
mod copies;
mod css;
mod effects;
mod filter;
mod filter_functions;
mod hidden_subtrees;
#[cfg(feature = "html")]
mod html;
mod image;
mod instance;
mod markers;
mod mask;
mod pages;
mod paint;
mod placement;
mod pointer;
mod readers;
mod rendered;
mod resolver;
mod scope;
mod shape;
mod siblings;
mod styles;
mod template;
mod text;
mod transform;
mod visibility_overrides;

pub use filter::filter_markup;
pub use resolver::SceneResolver;
pub use styles::StyleQuery;
pub use transform::transform_origin;
