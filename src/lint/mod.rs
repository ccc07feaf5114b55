//! A document in; its warnings and its likely mistakes out, each with a rule, a cause and a remedy.
//!
//! `docs/lint.md` lists the rules. Those on what has no effect ask the analysis of time, through the
//! `subject`, so they hold for every viewport, colour scheme and event. Only the rules of spelling
//! read the text, and only the one on flashes draws frames.

mod applicability;
mod css_source;
mod css_spelling;
mod duplicate_ids;
mod finding;
mod flashes;
mod jumps;
mod keyframes;
mod luminance;
mod markup_spelling;
mod references;
mod run;
mod smil;
mod subject;
mod targets;
mod undrawn;

pub use finding::{Finding, LintRule};
pub use run::LintOptions;
