//! Brings a bitmap's colours into sRGB.

use std::io::Cursor;

use image::{ImageFormat, RgbaImage};
use moxcms::{
    Chromaticity, ColorPrimaries, ColorProfile, DataColorSpace, Layout, TransformOptions, XyY,
    curve_from_gamma,
};

/// A `gAMA` this near to that of sRGB is taken for it, as browsers take it.
const SRGB_GAMMA: f32 = 1.0 / 2.2;
const GAMMA_TOLERANCE: f32 = 0.001;

/// The profile of a file that is not in sRGB, from its ICC profile or else from a PNG's chunks.
pub fn profile_of(bytes: &[u8], format: ImageFormat, icc: Option<Vec<u8>>) -> Option<ColorProfile> {
    match icc {
        Some(icc) => ColorProfile::new_from_slice(&icc).ok(),
        None if format == ImageFormat::Png => png_profile(bytes),
        None => None,
    }
}

/// PNG 3 §11.3.2: `sRGB` wins over `gAMA` and `cHRM`.
fn png_profile(bytes: &[u8]) -> Option<ColorProfile> {
    let reader = png::Decoder::new(Cursor::new(bytes)).read_info().ok()?;
    let info = reader.info();
    let gamma = info
        .gama_chunk
        .filter(|_| info.srgb.is_none())?
        .into_value();
    if gamma <= 0.0 {
        return None;
    }

    let mut profile = ColorProfile::new_srgb();
    profile.cicp = None;

    let is_usual_gamma = (gamma - SRGB_GAMMA).abs() < GAMMA_TOLERANCE;
    if !is_usual_gamma {
        for curve in [
            &mut profile.red_trc,
            &mut profile.green_trc,
            &mut profile.blue_trc,
        ] {
            *curve = Some(curve_from_gamma(1.0 / gamma));
        }
    }

    let Some(given) = info
        .chrm_chunk
        .filter(|given| given.white.1.into_value() > 0.0)
    else {
        return (!is_usual_gamma).then_some(profile);
    };
    let [white, red, green, blue] = [given.white, given.red, given.green, given.blue]
        .map(|(x, y)| Chromaticity::new(x.into_value(), y.into_value()));

    let white = XyY::new(white.x.into(), white.y.into(), 1.0);
    profile.update_rgb_colorimetry(white, ColorPrimaries { red, green, blue });
    Some(profile)
}

/// A profile that cannot be applied is passed over, as it is in browsers. That includes CMYK ones,
/// since the decoder has already made RGB of their pixels.
pub fn convert_to_srgb(image: &mut RgbaImage, profile: &ColorProfile) {
    let (layout, source) = match profile.color_space {
        DataColorSpace::Rgb => (Layout::Rgba, image.as_raw().clone()),
        DataColorSpace::Gray => {
            let pixels = image.pixels().flat_map(|pixel| [pixel[0], pixel[3]]);
            (Layout::GrayAlpha, pixels.collect())
        }
        _ => return,
    };

    let srgb = ColorProfile::new_srgb();
    let options = TransformOptions::default();
    if let Ok(transform) = profile.create_transform_8bit(layout, &srgb, Layout::Rgba, options) {
        // It fails only if the two lengths disagree.
        let _ = transform.transform(&source, image);
    }
}
