//! JPEG, for one frame at a time.

use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;

use super::job::EncoderOptions;
use super::matte::over_matte;
use crate::Frame;
use crate::base::error::{Error, Result};

const DEFAULT_QUALITY: u8 = 90;

/// A frame as a JPEG file. The format has no alpha, so what is transparent shows the matte.
pub fn encode(frame: &Frame, options: &EncoderOptions) -> Result<Vec<u8>> {
    let opaque = over_matte(frame, options.matte);
    let rgb: Vec<[u8; 3]> = opaque
        .as_chunks()
        .0
        .iter()
        .map(|&[r, g, b, _]| [r, g, b])
        .collect();

    let (width, height) = frame.size();
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, options.quality.unwrap_or(DEFAULT_QUALITY))
        .encode(rgb.as_flattened(), width, height, ExtendedColorType::Rgb8)
        .map_err(|cause| Error::argument(format!("the JPEG encoder failed: {cause}")))?;
    Ok(file)
}
