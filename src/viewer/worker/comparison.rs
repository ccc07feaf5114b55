//! The second and the third pane of a comparison: another document, and the difference.

use super::backdrop::{BackdropRows, SURROUND};
use super::messages::DrawRequest;
use crate::check::{ComparedImage, Tolerance};
use crate::{Player, Result, Time, composite};

/// Draws into the `pixels` of the whole request. `own` is the picture in the first pane.
pub fn draw_comparison(
    other: &mut Player,
    own: &ComparedImage,
    tolerance: Tolerance,
    time: Time,
    request: &DrawRequest,
    backdrop: &BackdropRows,
    pixels: &mut [u8],
) -> Result<()> {
    other.set_view(request.view(own.size()))?;
    let theirs = ComparedImage::of(&other.render(time)?);
    let difference = own.difference(&theirs, tolerance);

    let pane_width = own.size().0 as usize;
    let rows = pixels
        .as_chunks_mut::<4>()
        .0
        .chunks_mut(request.size.0 as usize);
    for (y, row) in rows.enumerate() {
        let behind = backdrop.row(y).as_chunks::<4>().0;
        let source = y * pane_width..(y + 1) * pane_width;
        let mut panes = row.chunks_mut(pane_width).skip(1);

        if let Some(pane) = panes.next() {
            pane.copy_from_slice(&behind[..pane.len()]);
            composite(
                pane.as_flattened_mut(),
                theirs.pixels()[source.clone()].as_flattened(),
            );
        }
        for (x, pixel) in panes.next().into_iter().flatten().enumerate() {
            *pixel = match backdrop.is_on_page(x, y) {
                true => difference.pixels()[source.start + x],
                false => SURROUND.to_rgba(),
            };
        }
    }
    Ok(())
}
