//! Plays a case against its references.

use std::fs::File;

use resvg::tiny_skia::{Pixmap, Transform};

use super::case::{CaseFrame, ReferenceCase};
use super::fonts::ReferenceFonts;
use crate::base::error::{Error, Result};
use crate::base::files::read_limited;
use crate::check::compared_frame::ComparedFrame;
use crate::check::image::{ComparedImage, Tolerance};
use crate::check::options::CheckOptions;
use crate::check::verdict::{ComparedMoment, Verdict};
use crate::{Player, Time, player};

impl ReferenceCase {
    /// The distance of a moment is its number of wrong pixels.
    pub fn play(&self, checker: &CheckOptions, verdict: &mut Verdict) -> Result<()> {
        let mut player = self.load(checker)?.player()?;

        for frame in &self.frames {
            let actual = self.actual(&mut player, frame)?;
            let reference = self.reference(checker, frame)?;
            let wrong = actual.wrong_pixels(&reference, Tolerance::OtherRasterizer);

            let CaseFrame { time, allowed, .. } = *frame;
            let count = wrong.iter().filter(|is_wrong| **is_wrong).count();
            verdict.moments.push(ComparedMoment {
                time,
                distance: count as u64,
                differs: count > allowed,
            });
            if count > allowed && verdict.passes() {
                let reason = format!("at {time} {count} pixels are wrong, {allowed} allowed");
                verdict.reasons.push(reason);
            }
        }
        Ok(())
    }

    pub fn compared_frames(
        &self,
        checker: &CheckOptions,
        times: &[Time],
    ) -> Result<Vec<ComparedFrame>> {
        let mut player = self.load(checker)?.player()?;

        let mut compared = Vec::new();
        for frame in self
            .frames
            .iter()
            .filter(|frame| times.contains(&frame.time))
        {
            let actual = self.actual(&mut player, frame)?;
            let reference = self.reference(checker, frame)?;
            compared.push(ComparedFrame {
                allowed: frame.allowed,
                ..ComparedFrame::new(frame.time, &reference, &actual, Tolerance::OtherRasterizer)
            });
        }
        compared.sort_by_key(|frame| frame.time);
        Ok(compared)
    }

    fn actual(&self, player: &mut Player, frame: &CaseFrame) -> Result<ComparedImage> {
        Ok(self.as_compared(&ComparedImage::of(&player.render(frame.time)?)))
    }

    fn as_compared(&self, image: &ComparedImage) -> ComparedImage {
        let mut image = image.over(self.background);
        if let Some(area) = self.unchecked {
            image.fill(area, self.background);
        }
        image
    }

    /// A frame's reference over the case's background: an image, or a static SVG that resvg alone
    /// draws.
    pub fn reference(&self, checker: &CheckOptions, frame: &CaseFrame) -> Result<ComparedImage> {
        let path = &frame.reference;
        let unreadable = |cause: String| Error::io(path, "read the reference", &cause);

        let bytes = File::open(path)
            .and_then(read_limited)
            .map_err(|cause| unreadable(format!("{}; `bless` records one", cause.kind())))?;
        player::check_canvas(self.size.0, self.size.1)?;

        let image = if frame.has_svg_reference() {
            draw_static_svg(&bytes, self.size, checker)
        } else {
            ComparedImage::decode(&bytes, self.size)
        };
        Ok(self.as_compared(&image.map_err(unreadable)?))
    }
}

fn draw_static_svg(
    bytes: &[u8],
    (width, height): (u32, u32),
    checker: &CheckOptions,
) -> Result<ComparedImage, String> {
    let fonts = ReferenceFonts::new(checker.load_options.installed_fonts());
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
    let scale = Transform::from_scale(width as f32 / size.width(), height as f32 / size.height());
    resvg::render(&tree, scale, &mut target.as_mut());
    Ok(ComparedImage::new((width, height), target.data()))
}
