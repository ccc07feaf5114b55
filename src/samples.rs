//! The samples that are built into the program.

use std::path::Path;

use crate::error::Result;
use crate::export::output;

macro_rules! samples {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../samples/", $name)))),*] };
}

/// Each one's file name and text.
pub const SAMPLES: [(&str, &str); 16] = samples! {
    "orbits.svg" "bounce.svg" "morph.svg" "motion.svg" "cradle.svg" "tick.svg"
    "equalizer.svg" "transform-lists.svg" "bloom.svg" "cube.svg" "card-flip.svg" "switch.svg"
    "sunrise.svg" "stopwatch.svg" "lava.svg" "ribbon.svg"
};

/// Writes those that the folder does not have.
pub fn write_to(folder: &Path) -> Result<()> {
    let missing = SAMPLES
        .iter()
        .map(|(name, text)| (folder.join(name), text))
        .filter(|(path, _)| path.symlink_metadata().is_err());
    missing.into_iter().try_for_each(|(path, text)| output::save(&path, text.as_bytes(), &[]))
}
