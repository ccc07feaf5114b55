//! Records a case's frames as its references. It writes nothing.

use std::path::PathBuf;

use super::case::ReferenceCase;
use crate::base::error::{Error, Result};
use crate::base::files::{Destination, Outputs, is_plainly_below};
use crate::check::options::CheckOptions;

pub struct RecordedReference {
    pub path: PathBuf,
    pub png: Vec<u8>,
}

/// A reference that is an SVG is left as it is. The others must be ones that `outputs` may write.
pub fn record_references(
    case: &ReferenceCase,
    checker: &CheckOptions,
    outputs: &Outputs,
) -> Result<Vec<RecordedReference>> {
    let mut player = case.load(checker)?.player()?;

    let mut references = Vec::new();
    for frame in case
        .frames
        .iter()
        .filter(|frame| !frame.has_svg_reference())
    {
        let path = frame.reference.clone();
        let is_png = path.extension().is_some_and(|extension| extension == "png");
        if !is_png || !is_plainly_below(&path, &case.folder) {
            let message = "only a .png below the manifest's folder can be recorded";
            return Err(Error::argument(message).in_file(path.display()));
        }
        outputs.check(&Destination::Path(path.clone()))?;

        let png = player.render(frame.time)?.png().to_vec();
        references.push(RecordedReference { path, png });
    }
    Ok(references)
}
