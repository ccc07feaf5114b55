//! The images that a document links to.

use std::sync::Arc;

use rayon::prelude::*;

use super::loaded::LinkedImage;
use super::survey::CssImage;
use crate::animation::CompiledDocument;
use crate::assets::{AnimatedBitmap, Bitmap, PixelCache};
use crate::deadline::Deadline;
use crate::error::{Error, ErrorKind, Position, Result, Warnings};
use crate::value::Attr;

/// The URL of every image that the document shows at any time, and where that is.
pub fn image_urls<'a>(
    compiled: &'a CompiledDocument,
    in_css: &'a [CssImage],
) -> Vec<(&'a str, Position)> {
    let mut urls = Vec::new();
    for (id, element) in compiled.dom.elements() {
        if matches!(element.tag(), "image" | "feImage") || element.html_tag() == "img" {
            let values = compiled.possible_values(id, Attr::Href);
            urls.extend(values.map(|value| (value.text(), element.position)));
        }
    }

    urls.retain(|(url, _)| !url.is_empty() && !compiled.dom.is_element_url(url));
    urls.extend(
        in_css
            .iter()
            .map(|(url, position)| (url.as_str(), *position)),
    );
    urls
}

/// `None` if the data is not that of a bitmap. `frame_bytes` is the running total of what the
/// frames of animated ones take.
pub fn read_bitmap(
    bytes: &[u8],
    cache: &Arc<PixelCache>,
    frame_bytes: &mut usize,
    deadline: Deadline,
) -> Result<Option<LinkedImage>> {
    let Some(format) = Bitmap::format_of(bytes) else {
        return Ok(None);
    };

    let still = Bitmap::new(bytes.to_vec(), format, cache)?;
    Ok(Some(
        match AnimatedBitmap::read(&still, frame_bytes, deadline)? {
            Some(animated) => LinkedImage::Animated(animated),
            None => LinkedImage::Bitmap(Arc::new(still)),
        },
    ))
}

/// Only decoding a bitmap shows that it is whole. Its pixels stay in the cache for drawing.
pub fn decode_all(bitmaps: &[Arc<Bitmap>], deadline: Deadline) -> Vec<Result<()>> {
    let decode = |bitmap: &Arc<Bitmap>| {
        deadline.check()?;
        bitmap.pixels(0).map(drop)
    };

    if bitmaps.len() > 1 && !deadline.is_set() {
        bitmaps.par_iter().map(decode).collect()
    } else {
        bitmaps.iter().map(decode).collect()
    }
}

/// A bad image is left out with a warning. A limit or the deadline refuses the whole document.
pub fn leave_out(error: Error, position: Position, warnings: &mut Warnings) -> Result<()> {
    if error.kind() != ErrorKind::Malformed {
        return Err(error.at(position));
    }
    warnings.add(position, format!("{error}, so this image is left out"));
    Ok(())
}
