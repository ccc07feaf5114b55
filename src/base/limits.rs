//! The limits that keep a hostile document from exhausting time, memory or the stack.
//! `docs/limits.md` lists them.

use crate::base::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub most: u64,
    what: &'static str,
}

pub const BYTES: Limit = Limit {
    most: 256 << 20,
    what: "bytes in a file, after decompression",
};
pub const LINKED_BYTES: Limit = Limit {
    most: 512 << 20,
    what: "bytes in linked files",
};
pub const NESTING: Limit = Limit {
    most: 256,
    what: "levels of nested elements and references",
};
pub const CSS_NESTING: Limit = Limit {
    most: 48,
    what: "levels of nested CSS blocks, functions and imports",
};
pub const ENTITY_BYTES: Limit = Limit {
    most: 32 << 20,
    what: "bytes of entity expansion",
};
pub const ENTITY_NESTING: Limit = Limit {
    most: 32,
    what: "levels of nested entities",
};
pub const FONT_BYTES: Limit = Limit {
    most: 64 << 20,
    what: "bytes in an unpacked WOFF font",
};
pub const FONT_FACES: Limit = Limit {
    most: 1024,
    what: "faces in a font collection",
};
pub const ELEMENTS: Limit = Limit {
    most: 1_000_000,
    what: "elements, counting each copy that <use> makes",
};
pub const VARIABLE_BYTES: Limit = Limit {
    most: 1 << 20,
    what: "bytes of var() expansion in one value",
};
pub const RULES: Limit = Limit {
    most: 1_000_000,
    what: "style rules",
};
pub const SELECTOR_TESTS: Limit = Limit {
    most: 100_000_000,
    what: "steps of selector matching",
};
pub const NESTED_SELECTORS: Limit = Limit {
    most: 4_000_000,
    what: "parts in the selectors of nested rules, counting what each & stands for",
};
pub const CANVAS_SIDE: Limit = Limit {
    most: 32_768,
    what: "pixels on a side of the canvas",
};
pub const CANVAS_PIXELS: Limit = Limit {
    most: 8192 * 8192,
    what: "pixels in the canvas",
};
pub const IMAGE_PIXELS: Limit = Limit {
    most: 8192 * 8192,
    what: "pixels in an image",
};
pub const ANIMATED_IMAGE_BYTES: Limit = Limit {
    most: 2 << 30,
    what: "bytes in the decoded frames of animated images",
};

/// A frame has a cost of its own, however small it is. It counts as this many bytes.
pub const BYTES_PER_FRAME: usize = 32 << 10;

pub const EXTERNAL_FILES: Limit = Limit {
    most: 4096,
    what: "other SVG files that elements refer into",
};
pub const LAYER_BYTES: Limit = Limit {
    most: 768 << 20,
    what: "bytes of filter, mask and pattern layers in a frame",
};
pub const DASHES: Limit = Limit {
    most: 250_000,
    what: "dashes in a frame",
};
pub const SEGMENTS: Limit = Limit {
    most: 150_000_000,
    what: "path segments in a frame, counting each copy",
};
pub const UNSHARED_SEGMENTS: Limit = Limit {
    most: 12_000_000,
    what: "path segments in copies whose shapes, strokes or text differ from one another",
};
pub const STATIC_SVG_BYTES: Limit = Limit {
    most: 256 << 20,
    what: "bytes in a frame as static SVG",
};
pub const RESVG_IMAGE_BYTES: Limit = Limit {
    most: 1 << 30,
    what: "bytes in the images that resvg decodes, counting each copy",
};
pub const RESVG_REACH: Limit = Limit {
    most: 1 << 22,
    what: "pixels from the canvas to a point that resvg draws",
};
pub const CHARACTERS: Limit = Limit {
    most: 50_000,
    what: "characters in one <text>",
};
#[cfg(feature = "html")]
pub const BOXES: Limit = Limit {
    most: 50_000,
    what: "CSS boxes in one <foreignObject>",
};
#[cfg(feature = "html")]
pub const HTML_TEXT: Limit = Limit {
    most: 100_000,
    what: "bytes of text in one <foreignObject>",
};
#[cfg(feature = "html")]
pub const HTML_SHAPES: Limit = Limit {
    most: 250_000,
    what: "backgrounds, shadows, lines and glyphs in one <foreignObject>",
};
#[cfg(feature = "html")]
pub const GRID_TRACKS: Limit = Limit {
    most: 1000,
    what: "tracks that a grid names",
};
#[cfg(feature = "html")]
pub const TABLE_SLOTS: Limit = Limit {
    most: 250_000,
    what: "slots in a table",
};
#[cfg(feature = "html")]
pub const LAYOUT_STEPS: Limit = Limit {
    most: 20_000_000,
    what: "steps of layout in one <foreignObject>",
};
pub const KERNEL: Limit = Limit {
    most: 4096,
    what: "cells in the kernel of a convolution",
};
pub const CROSSING_PLANES: Limit = Limit {
    most: 200,
    what: "crossing 3D planes over the average pixel",
};
pub const INTERVALS: Limit = Limit {
    most: 2_000_000,
    what: "intervals that do not settle into a cycle",
};
pub const CLASS_STEPS: Limit = Limit {
    most: 16_000_000,
    what: "steps of restyling for animated classes that do not settle into a cycle",
};
#[cfg(feature = "encode")]
pub const FRAMES: Limit = Limit {
    most: 1_000_000,
    what: "frames in an export",
};
#[cfg(feature = "convert")]
pub const MOMENTS: Limit = Limit {
    most: 1_000_000,
    what: "moments in a conversion",
};
#[cfg(feature = "convert")]
pub const FOLLOWED_NUMBERS: Limit = Limit {
    most: 100_000_000,
    what: "numbers that a conversion follows through time",
};
#[cfg(feature = "convert")]
pub const KEYFRAMES: Limit = Limit {
    most: 2_000_000,
    what: "keyframes in a conversion",
};
#[cfg(feature = "convert")]
pub const CONVERTED_BYTES: Limit = Limit {
    most: 256 << 20,
    what: "bytes in a converted file",
};

impl Limit {
    pub fn allows(self, count: usize) -> bool {
        count as u64 <= self.most
    }

    pub fn check(self, count: usize) -> Result<()> {
        if self.allows(count) {
            Ok(())
        } else {
            Err(self.error())
        }
    }

    pub fn error(self) -> Error {
        Error::new(
            ErrorKind::Limit,
            format!("past the limit of {} {}", self.most, self.what),
        )
    }
}
