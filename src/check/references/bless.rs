//! Records a case's frames as its references.

use super::case::ReferenceCase;
use crate::check::checker::Checker;
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::output::{Destination, Outputs, ProtectedFiles};
use crate::paths::is_plainly_below;

/// Returns how many. A reference that is an SVG is left as it is.
pub fn record_references(
    case: &ReferenceCase,
    checker: &Checker,
    protected: &ProtectedFiles,
) -> Result<usize> {
    let outputs = Outputs::new(protected.clone(), Deadline::from(checker.deadline()));
    let mut player = case.load(checker)?.player()?;

    let mut count = 0;
    for frame in case
        .frames
        .iter()
        .filter(|frame| !frame.has_svg_reference())
    {
        let path = &frame.reference;
        let is_png = path.extension().is_some_and(|extension| extension == "png");
        if !is_png || !is_plainly_below(path, &case.folder) {
            let message = "only a .png below the manifest's folder can be recorded";
            return Err(Error::argument(message).in_file(path.display()));
        }

        outputs.save(
            &Destination::Path(path.clone()),
            player.render(frame.time)?.png(),
        )?;
        count += 1;
    }

    outputs.finish()?;
    Ok(count)
}
