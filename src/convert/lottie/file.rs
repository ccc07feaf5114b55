//! The bytes of a Lottie file, and of an archive that holds one.

use std::io::{self, Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::layers::LayerWriter;
use super::properties::{FRAME_RATE, frame_at};
use super::schema::{JsonNumber, LottieAnimation, LottieMarker, LottieSize};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::{limits, stack};
use crate::convert::tracks::Tracked;
use crate::document::{Dom, ElementId, Tag};

/// Players read a file of this version or a later one as it stands.
const EXPORTER_VERSION: &str = "5.12.0";

const MANIFEST: &str = r#"{"version":"2","generator":"svgplay","animations":[{"id":"animation"}]}"#;

/// The size and the time that a Lottie has.
pub struct LottieClip {
    pub size: (u32, u32),
    pub seconds: f64,
    /// Where its loop starts, if an intro comes before that.
    pub loop_start: Option<f64>,
}

pub fn lottie_json(instances: &[Tracked], clip: &LottieClip, dom: &Dom) -> Result<Vec<u8>> {
    let (width, height) = clip.size;
    let size = LottieSize { width, height };
    let marker = |comment, start: f64, end: f64| LottieMarker {
        comment,
        time: frame_at(start),
        duration: frame_at(end - start),
    };
    let markers = |start| {
        [
            marker("intro", 0.0, start),
            marker("loop", start, clip.seconds),
        ]
    };

    // serde follows the nesting of groups.
    stack::with_room(|| {
        let mut writer = LayerWriter::new(dom, size, clip.seconds);
        let animation = LottieAnimation {
            exporter_version: EXPORTER_VERSION,
            name: title_of(dom),
            frame_rate: JsonNumber(FRAME_RATE),
            in_point: frame_at(0.0),
            out_point: frame_at(clip.seconds),
            size,
            layers: writer.layers_of(instances),
            assets: writer.assets,
            markers: clip.loop_start.into_iter().flat_map(markers).collect(),
        };

        let mut json = BoundedBytes(Vec::new());
        serde_json::to_writer(&mut json, &animation)
            .map_err(|_| limits::CONVERTED_BYTES.error())?;
        Ok(json.0)
    })
}

/// Version 2 of dotLottie. Its files have no dates, so the same animation gives the same bytes.
pub fn dot_lottie(json: &[u8]) -> Result<Vec<u8>> {
    let write = || -> io::Result<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in [
            ("manifest.json", MANIFEST.as_bytes()),
            ("a/animation.json", json),
        ] {
            archive.start_file(name, SimpleFileOptions::default())?;
            archive.write_all(bytes)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    write().map_err(|cause| Error::new(ErrorKind::Io, format!("cannot make the archive: {cause}")))
}

fn title_of(dom: &Dom) -> Option<String> {
    let mut children = dom[ElementId::ROOT].children().map(|child| &dom[child]);
    let title = children.find(|child| child.tag() == Tag::Unknown && &*child.name == "title")?;
    Some(title.text().trim().to_owned())
}

/// Fails as soon as it has more than the limit.
struct BoundedBytes(Vec<u8>);

impl Write for BoundedBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !limits::CONVERTED_BYTES.allows(self.0.len() + bytes.len()) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
