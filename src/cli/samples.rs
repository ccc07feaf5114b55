//! The samples that are built into the program.

use std::path::Path;

use crate::{Result, files};

pub struct Sample {
    pub file_name: &'static str,
    pub text: &'static str,
}

macro_rules! sample {
    ($file_name:literal) => {
        Sample {
            file_name: $file_name,
            text: include_str!(concat!("../../samples/", $file_name)),
        }
    };
}

pub const SAMPLES: [Sample; 17] = [
    sample!("orbits.svg"),
    sample!("bounce.svg"),
    sample!("morph.svg"),
    sample!("motion.svg"),
    sample!("cradle.svg"),
    sample!("tick.svg"),
    sample!("equalizer.svg"),
    sample!("transform-lists.svg"),
    sample!("bloom.svg"),
    sample!("cube.svg"),
    sample!("card-flip.svg"),
    sample!("switch.svg"),
    sample!("sunrise.svg"),
    sample!("stopwatch.svg"),
    sample!("lava.svg"),
    sample!("ribbon.svg"),
    sample!("build-card.svg"),
];

/// Writes those that the folder does not have.
pub fn write_to(folder: &Path) -> Result<()> {
    for sample in &SAMPLES {
        let path = folder.join(sample.file_name);
        if path.symlink_metadata().is_err() {
            files::write(path, sample.text.as_bytes())?;
        }
    }
    Ok(())
}
