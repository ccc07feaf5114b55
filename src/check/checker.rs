//! Plays one case against its references.

use std::fs::File;
use std::time::{Duration, Instant};

use resvg::tiny_skia::{Pixmap, Transform};

use super::compare::OpaqueImage;
use super::fonts::ReferenceFonts;
use super::manifest::{Case, CaseFrame};
use crate::document::read_limited;
use crate::error::{Error, Result};
use crate::export::PlayerSetup;
use crate::{Document, LoadOptions, RenderOptions, Renderer, api, pixels};

/// What all the cases of a run share.
#[derive(Clone, Debug)]
pub struct Checker {
    pub load_options: LoadOptions,
    pub renderer: Renderer,
    /// How long one case may take.
    pub timeout: Option<Duration>,
    /// Whether verdicts have pictures, for a report.
    pub keeps_pictures: bool,
}

#[derive(Default)]
pub struct Verdict {
    /// Why the case fails, if it does.
    pub failure: Option<String>,
    /// How many pixels of each frame are wrong, as far as the case could be played.
    pub wrong_pixels: Vec<usize>,
    pub worst_frame: Option<WorstFrame>,
}

/// The frame that is furthest over its allowance, as PNG files.
pub struct WorstFrame {
    pub index: usize,
    pub actual: Vec<u8>,
    pub reference: Vec<u8>,
    pub difference: Vec<u8>,
}

struct FrameComparison {
    index: usize,
    actual: OpaqueImage,
    reference: OpaqueImage,
    wrong: Vec<bool>,
    /// How many more pixels are wrong than may be.
    excess: i64,
}

impl Checker {
    /// A case's links may lead anywhere below its manifest.
    pub fn load_options_for(&self, case: &Case) -> LoadOptions {
        match self.load_options.resources {
            Some(_) => self.load_options.clone(),
            None => self.load_options.clone().resources(&case.folder),
        }
    }

    pub fn render_options_for(&self, case: &Case) -> RenderOptions {
        let (width, height) = case.size;
        RenderOptions::default()
            .width(width)
            .height(height)
            .renderer(self.renderer)
    }

    /// The deadline of work that starts now.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.timeout.map(|timeout| Instant::now() + timeout)
    }

    /// Loads a case. Its time starts now.
    pub fn load(&self, case: &Case) -> Result<PlayerSetup> {
        let deadline = self.deadline();
        Ok(PlayerSetup {
            document: Document::open(&case.file, &self.load_options_for(case).deadline(deadline))?,
            options: self.render_options_for(case).deadline(deadline),
            events: case.events.clone(),
            threads: 1,
        })
    }

    pub fn run(&self, case: &Case) -> Verdict {
        let mut verdict = Verdict::default();
        if let Err(error) = self.play(case, &mut verdict) {
            verdict.failure.get_or_insert(error.to_string());
        }
        verdict
    }

    fn play(&self, case: &Case, verdict: &mut Verdict) -> Result<()> {
        let mut player = self.load(case)?.player()?;
        let mut worst: Option<FrameComparison> = None;

        for (index, frame) in case.frames.iter().enumerate() {
            let pixels = player.render(frame.time)?.premultiplied();
            let actual = OpaqueImage::over(case.background, case.size, pixels);
            let reference = self.reference(case, frame)?;
            let wrong = actual.wrong_pixels(&reference);

            let count = wrong.iter().filter(|wrong| **wrong).count();
            verdict.wrong_pixels.push(count);
            if count > frame.allowed {
                let CaseFrame { time, allowed, .. } = frame;
                let failure = format!("at {time} {count} pixels are wrong, {allowed} allowed");
                verdict.failure.get_or_insert(failure);
            }

            let excess = count as i64 - frame.allowed as i64;
            if self.keeps_pictures && worst.as_ref().is_none_or(|worst| excess > worst.excess) {
                worst = Some(FrameComparison {
                    index,
                    actual,
                    reference,
                    wrong,
                    excess,
                });
            }
        }

        verdict.worst_frame = worst.map(|worst| WorstFrame {
            index: worst.index,
            actual: worst.actual.png(),
            reference: worst.reference.png(),
            difference: worst.reference.marked(&worst.wrong).png(),
        });
        Ok(())
    }

    /// A frame's reference over the case's background: an image, or a static SVG that resvg alone
    /// draws.
    pub fn reference(&self, case: &Case, frame: &CaseFrame) -> Result<OpaqueImage> {
        let path = &frame.reference;
        let unreadable = |cause: String| Error::io(path, "read the reference", &cause);

        let bytes = File::open(path)
            .and_then(read_limited)
            .map_err(|cause| unreadable(format!("{}; --bless records one", cause.kind())))?;
        api::check_canvas(case.size.0, case.size.1)?;

        let pixels = if frame.has_svg_reference() {
            self.draw_static_svg(&bytes, case.size)
        } else {
            decode(&bytes, case.size)
        };
        Ok(OpaqueImage::over(
            case.background,
            case.size,
            &pixels.map_err(unreadable)?,
        ))
    }

    /// Premultiplied RGBA.
    fn draw_static_svg(
        &self,
        bytes: &[u8],
        (width, height): (u32, u32),
    ) -> Result<Vec<u8>, String> {
        let fonts = ReferenceFonts::new(self.load_options.installed_fonts());
        let mut resolvers = usvg::Resolvers {
            font: &fonts,
            ..usvg::Resolvers::default()
        };
        resolvers.image_href.resolve_string = Box::new(|_, _, _| None);

        let text = String::from_utf8_lossy(bytes);
        let tree = usvg::Tree::from_str(&text, &usvg::Options::default(), &resolvers)
            .map_err(|cause| cause.to_string())?;

        let mut target = Pixmap::new(width, height).ok_or("it has no size")?;
        let size = tree.size();
        let scale =
            Transform::from_scale(width as f32 / size.width(), height as f32 / size.height());
        resvg::render(&tree, scale, &mut target.as_mut());
        Ok(target.take())
    }
}

/// Premultiplied RGBA.
fn decode(bytes: &[u8], size: (u32, u32)) -> Result<Vec<u8>, String> {
    let image = image::load_from_memory(bytes)
        .map_err(|cause| cause.to_string())?
        .into_rgba8();

    if image.dimensions() != size {
        let (width, height) = image.dimensions();
        return Err(format!(
            "it is {width}x{height}, but the case is {}x{}",
            size.0, size.1
        ));
    }

    Ok(image
        .pixels()
        .flat_map(|pixel| pixels::premultiplied(pixel.0))
        .collect())
}
