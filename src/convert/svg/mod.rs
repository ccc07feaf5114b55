//! Rewrites the parts of a document's source that browsers would get wrong, and no others.
//!
//! `survey` finds them. Each then gets the first of three remedies that is right for it:
//!
//! | Remedy | What is replaced | What is kept |
//! |---|---|---|
//! | `effects` | One animation element, by `<animateTransform>` elements | Its timing, and so its events |
//! | `baking` its transform | All that animates one element's transform | The element and its content |
//! | `flattening` it to `outlines` | An element in perspective, or a 3D context | Ids, titles, links and resources |

mod baking;
mod editor;
mod effects;
mod flattening;
mod framing;
mod measure;
mod outlines;
mod placement;
mod rewrite;
mod rewriter;
mod scenes;
mod smil;
mod standalone;
mod survey;
mod transforms;

pub use rewrite::rewrite_for_browsers;
