//! The integration tests, in one binary so that they link once.

mod analysis;
mod cascade;
mod classes;
mod compositing;
mod copies;
mod css;
mod cube;
mod embedding;
mod events;
mod fonts;
mod fuzz;
#[cfg(feature = "html")]
mod html;
mod images;
mod input;
mod invalidation;
mod invisible;
mod level1;
mod limits;
mod links;
mod lint;
mod painting;
mod random_documents;
mod shortcuts;
mod smil;
mod spatial;
mod still;
mod structure;
mod support;
mod text;
mod value_events;
mod values;
mod warnings;

#[cfg(feature = "cli")]
mod blessing;
#[cfg(feature = "cli")]
mod causes;
#[cfg(feature = "cli")]
mod check;
#[cfg(feature = "cli")]
mod clips;
#[cfg(feature = "cli")]
mod converting;
#[cfg(feature = "cli")]
mod diff;
#[cfg(feature = "export")]
mod encoding;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod notes;
#[cfg(all(feature = "cli", unix))]
mod output;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
mod reftests;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod sets;
#[cfg(feature = "cli")]
mod snapshots;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod terminal;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod terminal_driver;
#[cfg(feature = "cli")]
mod upgrades;
#[cfg(feature = "cli")]
mod vectors;
mod video;

#[cfg(all(feature = "viewer", target_os = "linux"))]
mod wayland;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window_driver;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod workbench;
