//! The images that a document links to.

use std::sync::Arc;

use rayon::prelude::*;

use super::loaded::LinkedImage;
use crate::animation::CompiledDocument;
use crate::base::deadline::{Deadline, Effort};
use crate::base::error::{Error, ErrorKind, Position, Result, Warnings};
use crate::css::value::Attr;
use crate::document::{HtmlTag, Tag};
use crate::load::assets::{AnimatedBitmap, Bitmap, PixelCache};

/// A bitmap of which only the header has been read, and the first link to it.
pub struct UncheckedBitmap {
    pub bitmap: Arc<Bitmap>,
    pub url: Arc<str>,
    pub position: Position,
}

/// The URL of every image that an element shows at any time, and where that is.
pub fn element_image_urls(compiled: &CompiledDocument) -> Vec<(&str, Position)> {
    let mut urls = Vec::new();
    for (id, element) in compiled.dom.elements() {
        if matches!(element.tag(), Tag::Image | Tag::FeImage) || element.html_tag() == HtmlTag::Img
        {
            let values = compiled.possible_values(id, Attr::Href);
            urls.extend(values.map(|value| (value.text(), element.position)));
        }
    }

    urls.retain(|(url, _)| !url.is_empty() && !compiled.dom.is_element_url(url));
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
pub fn decode_all(bitmaps: &[UncheckedBitmap], effort: Effort) -> Vec<Result<()>> {
    let decode = |unchecked: &UncheckedBitmap| {
        effort.deadline.check()?;
        unchecked.bitmap.pixels(0).map(drop)
    };

    if is_worth_sharing(bitmaps, effort) {
        bitmaps.par_iter().map(decode).collect()
    } else {
        bitmaps.iter().map(decode).collect()
    }
}

/// Decodes all the bitmaps while this thread does some other work.
pub fn decode_all_during<T>(
    bitmaps: &[UncheckedBitmap],
    effort: Effort,
    work: impl FnOnce() -> Result<T>,
) -> Result<(Vec<Result<()>>, T)> {
    if !is_worth_sharing(bitmaps, effort) {
        let result = work()?;
        return Ok((decode_all(bitmaps, effort), result));
    }

    let mut outcomes = Vec::new();
    let result = rayon::in_place_scope(|scope| {
        scope.spawn(|_| outcomes = decode_all(bitmaps, effort));
        work()
    })?;
    Ok((outcomes, result))
}

fn is_worth_sharing(bitmaps: &[UncheckedBitmap], effort: Effort) -> bool {
    bitmaps.len() > 1 && effort.is_parallel() && rayon::current_num_threads() > 1
}

/// A bad image is left out with a warning. A limit or the deadline refuses the whole document.
pub fn leave_out(error: Error, position: Position, warnings: &mut Warnings) -> Result<()> {
    if error.kind() != ErrorKind::Malformed {
        return Err(error.at(position));
    }
    warnings.add(position, format!("{error}, so this image is left out"));
    Ok(())
}
