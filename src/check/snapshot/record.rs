//! Takes a snapshot. It writes nothing.

use std::num::NonZeroU32;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use super::case::SnapshotCase;
use super::digest::{Digest, Fingerprint};
use super::drawn_with::DrawnWith;
use super::row::{
    FORMAT, FORMAT_WITH_OPTIONS, LoopRow, SnapshotRow, SnapshotSettings, StoredFile, StoredPicture,
    to_seconds,
};
use super::warnings::warning_messages;
use crate::base::error::{Error, Result};
use crate::base::simd;
use crate::check::moments::Moments;
use crate::check::options::CheckOptions;
use crate::{Frame, Time};

/// A snapshot's longer side is kept between these.
const MIN_SIDE: f64 = 128.0;
const MAX_SIDE: f64 = 512.0;

/// Where among its moments the real pictures are taken. They are uneven, so as not to all land on
/// one phase of a repeat.
const PICTURE_POSITIONS: [f64; 3] = [0.19, 0.58, 1.0];

pub struct Recording {
    /// The manifest's new row. Its files have no names yet.
    pub row: SnapshotRow,
    pub digest: Vec<u8>,
    /// A PNG file for each of the row's pictures.
    pub pictures: Vec<Vec<u8>>,
}

/// The canvas of the snapshot which is being replaced.
#[derive(Clone, Copy)]
pub struct EarlierCanvas {
    pub canvas: (u32, u32),
    /// The size of the document then. Format 1 does not say.
    pub size: Option<(f64, f64)>,
}

impl Recording {
    pub fn new(
        case: &SnapshotCase,
        settings: SnapshotSettings,
        earlier: Option<EarlierCanvas>,
        checker: &CheckOptions,
    ) -> Result<Self> {
        let checker = &case.own_options(checker)?;
        let drawn_with = DrawnWith::of(checker, &case.folder);
        let current = case.open(checker)?;
        let size = current.document.size();

        // Someone has chosen a canvas that is not the default, and events point into one.
        let is_chosen = |earlier: &EarlierCanvas| {
            earlier.canvas != default_canvas(earlier.size.unwrap_or(size))
                || !settings.events.is_empty()
        };
        let canvas = earlier
            .filter(is_chosen)
            .map_or(default_canvas(size), |earlier| earlier.canvas);

        let setup = current.setup(canvas, &settings, checker)?;
        let mut player = setup.player()?;
        let mut moments: Vec<(Time, Fingerprint)> = Vec::new();
        for time in Moments::of(&[&setup])?.all {
            let frame = player.render(time)?;
            let fingerprint = match moments.last() {
                Some((_, last)) if !frame.changed() => last.clone(),
                _ => Fingerprint::of(&frame),
            };
            moments.push((time, fingerprint));
        }

        let times = picture_times(&moments);
        let mut pictures = Vec::new();
        for &time in &times {
            pictures.push(small_png(&player.render(time)?)?);
        }

        let timing = player.timing();
        let side = |pixels| NonZeroU32::new(pixels).unwrap_or(NonZeroU32::MIN);
        let unnamed = |time| StoredPicture {
            time: to_seconds(time),
            stored: StoredFile::default(),
        };
        let row = SnapshotRow {
            format: if drawn_with.is_empty() {
                FORMAT
            } else {
                FORMAT_WITH_OPTIONS
            },
            file: case.file.clone(),
            size,
            width: side(canvas.0),
            height: side(canvas.1),
            duration: timing.duration.map(to_seconds),
            repeat: LoopRow::of(timing),
            warnings: warning_messages(&current.document),
            platform: simd::platform(),
            links_crc32: current.document.links_checksum(),
            drawn_with,
            digest: StoredFile::default(),
            pictures: times.into_iter().map(unnamed).collect(),
            settings,
        };

        let digest = Digest {
            source: current.source,
            moments,
        };
        Ok(Self {
            row,
            digest: digest.to_bytes().map_err(Error::argument)?,
            pictures,
        })
    }
}

fn default_canvas((width, height): (f64, f64)) -> (u32, u32) {
    let longer_side = width.max(height);
    let scale = longer_side.clamp(MIN_SIDE, MAX_SIDE) / longer_side;
    let to_pixels = |side: f64| ((side * scale).round() as u32).max(1);
    (to_pixels(width), to_pixels(height))
}

/// No two of them show the same.
fn picture_times(moments: &[(Time, Fingerprint)]) -> Vec<Time> {
    let mut chosen: Vec<&(Time, Fingerprint)> = Vec::new();
    for position in PICTURE_POSITIONS {
        let moment = &moments[((moments.len() - 1) as f64 * position) as usize];
        if chosen
            .iter()
            .all(|(_, other)| other.crc32 != moment.1.crc32)
        {
            chosen.push(moment);
        }
    }
    chosen.into_iter().map(|(time, _)| *time).collect()
}

/// A frame as a PNG for a snapshot. It stays in a repository for ever, so it is worth compressing
/// harder than a frame of an export.
fn small_png(frame: &Frame) -> Result<Vec<u8>> {
    let (width, height) = frame.size();
    let pixels = frame.to_rgba();
    let encode = |filter| -> Result<Vec<u8>> {
        let mut file = Vec::new();
        PngEncoder::new_with_quality(&mut file, CompressionType::Best, filter)
            .write_image(&pixels, width, height, ExtendedColorType::Rgba8)
            .map_err(Error::argument)?;
        Ok(file)
    };

    let [plain, filtered] = [encode(FilterType::NoFilter)?, encode(FilterType::Adaptive)?];
    Ok(std::cmp::min_by_key(plain, filtered, Vec::len))
}
