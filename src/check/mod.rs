//! Conformance playback: cases from manifests, rendered and compared with their references.

mod bless;
mod compare;
mod manifest;
mod report;

use std::path::Path;

use resvg::tiny_skia;

pub use bless::{bless, start_manifests};
pub use compare::Picture;
pub use manifest::{Case, Moment, files_in, read_all};
pub use report::report;

use crate::assets::Fonts;
use crate::document::{Links, read_limited};
use crate::error::{Error, Result, Warnings};
use crate::export::Rig;
use crate::{Document, LoadOptions, RenderOptions, Renderer, api};

/// What all the cases of a run share.
#[derive(Clone, Debug)]
pub struct Bench {
    pub load: LoadOptions,
    pub renderer: Renderer,
}

pub struct Verdict {
    /// Why the case fails, if it does.
    pub fault: Option<String>,
    /// How many pixels of each frame are wrong, as far as the case could be played.
    pub wrong: Vec<usize>,
    /// The frame that is furthest over its allowance, and PNGs of what was got, the reference and the difference.
    pub exhibit: Option<(usize, [Vec<u8>; 3])>,
}

impl Bench {
    /// The options that a case is loaded with. Its links may lead anywhere below its manifest.
    pub fn load_options(&self, case: &Case) -> LoadOptions {
        match self.load.resources {
            Some(_) => self.load.clone(),
            None => self.load.clone().resources(&case.folder),
        }
    }

    pub fn render_options(&self, case: &Case) -> RenderOptions {
        RenderOptions::default().width(case.size.0).height(case.size.1).renderer(self.renderer)
    }

    fn rig(&self, case: &Case) -> Result<Rig> {
        let document = Document::open(&case.file, &self.load_options(case))?;
        Ok(Rig { document, options: self.render_options(case), events: case.events.clone(), threads: 1 })
    }

    /// Plays a case. Pictures are kept only if `exhibit` is set.
    pub fn run(&self, case: &Case, exhibit: bool) -> Verdict {
        let mut verdict = Verdict { fault: None, wrong: Vec::new(), exhibit: None };
        if let Err(error) = self.play(case, exhibit, &mut verdict) {
            verdict.fault.get_or_insert(error.to_string());
        }
        verdict
    }

    fn play(&self, case: &Case, exhibit: bool, verdict: &mut Verdict) -> Result<()> {
        let mut player = self.rig(case)?.player()?;
        let mut worst: Option<(i64, usize, [Picture; 3])> = None;
        for (index, moment) in case.frames.iter().enumerate() {
            let got = Picture::over(case.background, case.size, player.render(moment.time)?.premultiplied());
            let reference = self.reference(case, moment)?;
            let wrong = got.wrong_pixels(&reference);
            let count = wrong.iter().filter(|wrong| **wrong).count();
            verdict.wrong.push(count);
            if count > moment.allowed {
                verdict
                    .fault
                    .get_or_insert(format!("at {} {count} pixels are wrong, {} allowed", moment.time, moment.allowed));
            }
            let excess = count as i64 - moment.allowed as i64;
            if exhibit && worst.as_ref().is_none_or(|(most, ..)| excess > *most) {
                worst = Some((excess, index, [reference.marked(&wrong), got, reference]));
            }
        }
        verdict.exhibit = worst
            .map(|(_, index, [difference, got, reference])| (index, [got.png(), reference.png(), difference.png()]));
        Ok(())
    }

    /// A frame's reference over the case's background: an image, or a static SVG that resvg alone draws.
    pub fn reference(&self, case: &Case, moment: &Moment) -> Result<Picture> {
        let path = &moment.reference;
        let unreadable = |cause: &dyn std::fmt::Display| Error::io(path, "read the reference", cause);
        let bytes = std::fs::File::open(path)
            .and_then(read_limited)
            .map_err(|cause| unreadable(&format!("{}; --bless records one", cause.kind())))?;
        api::check_canvas(case.size.0, case.size.1)?;
        let pixels = if is_svg(path) { self.draw_static(&bytes, case.size) } else { decode(&bytes, case.size) };
        Ok(Picture::over(case.background, case.size, &pixels.map_err(|cause| unreadable(&cause))?))
    }

    fn draw_static(&self, bytes: &[u8], (width, height): (u32, u32)) -> std::result::Result<Vec<u8>, String> {
        let fonts = Fonts::new(self.load.fonts.clone(), &[], &Links::default(), &mut Warnings::default());
        let mut resolvers = usvg::Resolvers { font: &fonts, ..usvg::Resolvers::default() };
        resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
        let tree = usvg::Tree::from_str(&String::from_utf8_lossy(bytes), &usvg::Options::default(), &resolvers)
            .map_err(|cause| cause.to_string())?;
        let mut target = tiny_skia::Pixmap::new(width, height).ok_or("it has no size")?;
        let scale =
            tiny_skia::Transform::from_scale(width as f32 / tree.size().width(), height as f32 / tree.size().height());
        resvg::render(&tree, scale, &mut target.as_mut());
        Ok(target.take())
    }
}

fn is_svg(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
}

/// Premultiplied RGBA.
fn decode(bytes: &[u8], size: (u32, u32)) -> std::result::Result<Vec<u8>, String> {
    let image = image::load_from_memory(bytes).map_err(|cause| cause.to_string())?.into_rgba8();
    if image.dimensions() != size {
        return Err(format!("it is {}x{}, but the case is {}x{}", image.width(), image.height(), size.0, size.1));
    }
    Ok(image.pixels().flat_map(|pixel| crate::pixels::premultiplied(pixel.0)).collect())
}
