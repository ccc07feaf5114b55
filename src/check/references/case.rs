//! A line of a manifest in format 1.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use kurbo::Rect;
use serde::Deserialize;

use crate::base::error::{Result, printable};
use crate::check::options::CheckOptions;
use crate::player::frame_source::PlayerSetup;
use crate::{Color, Document, Event, Time};

const WHITE: Color = Color::rgba(255, 255, 255, 255);

/// One document, and the frames that it must give.
#[derive(Clone, Debug)]
pub struct ReferenceCase {
    pub id: String,
    /// The manifest's folder.
    pub folder: PathBuf,
    pub file: PathBuf,
    pub size: (u32, u32),
    pub background: Color,
    pub events: Vec<(Time, Event)>,
    /// Never empty.
    pub frames: Vec<CaseFrame>,
    /// A part of the picture that is not compared.
    pub unchecked: Option<Rect>,
    /// As it is written, if it is from a manifest.
    pub row: Option<ReferenceRow>,
}

#[derive(Clone, Debug)]
pub struct CaseFrame {
    pub time: Time,
    pub reference: PathBuf,
    /// How many pixels may be wrong.
    pub allowed: usize,
}

/// Null counts as absent.
#[derive(Clone, Debug, Deserialize)]
pub struct ReferenceRow {
    /// Anything but a string counts as absent.
    #[serde(default)]
    pub id: serde_json::Value,
    pub file: String,
    width: NonZeroU32,
    height: NonZeroU32,
    background: Option<String>,
    pub events: Option<Vec<String>>,
    frames: Vec<RowFrame>,
    /// Fields that svgplay does not know. They are ignored, but kept.
    #[serde(flatten)]
    pub unknown_fields: serde_json::Map<String, serde_json::Value>,
}

#[derive(Clone, Debug, Deserialize)]
struct RowFrame {
    time: RowTime,
    allowed: Option<u64>,
    reference: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
enum RowTime {
    Seconds(f64),
    ClockValue(String),
}

impl ReferenceCase {
    /// The error is the name of a field that is not valid.
    pub fn new(row: ReferenceRow, folder: &Path) -> Result<Self, &'static str> {
        let background = match &row.background {
            Some(text) => text.parse().map_err(|_| "background")?,
            None => WHITE,
        };

        let mut events = Vec::new();
        for text in row.events.iter().flatten() {
            events.push(Event::parse_timed(text).map_err(|_| "events")?);
        }

        let mut frames = Vec::new();
        for frame in &row.frames {
            frames.push(CaseFrame {
                time: frame.time.parse().ok_or("time")?,
                reference: folder.join(&frame.reference),
                allowed: frame.allowed.unwrap_or(0) as usize,
            });
        }
        if frames.is_empty() {
            return Err("frames");
        }

        Ok(Self {
            id: printable(row.id.as_str().unwrap_or(&row.file)),
            folder: folder.to_owned(),
            file: folder.join(&row.file),
            size: (row.width.get(), row.height.get()),
            background,
            events,
            frames,
            unchecked: None,
            row: Some(row),
        })
    }

    /// A case that no manifest lists.
    pub fn of_one_frame(
        id: String,
        folder: &Path,
        file: &Path,
        size: (u32, u32),
        frame: CaseFrame,
        unchecked: Option<Rect>,
    ) -> Self {
        Self {
            id,
            folder: folder.to_owned(),
            file: file.to_owned(),
            size,
            background: WHITE,
            events: Vec::new(),
            frames: vec![frame],
            unchecked,
            row: None,
        }
    }

    /// Loads the case's document. The case's time starts now.
    pub fn load(&self, checker: &CheckOptions) -> Result<PlayerSetup> {
        let deadline = checker.deadline();
        let load_options = checker.load_options_in(&self.folder).deadline(deadline);

        Ok(PlayerSetup::new(
            Document::open(&self.file, &load_options)?,
            checker.render_options(self.size).deadline(deadline),
            self.events.clone(),
        ))
    }

    /// The index of the frame whose time is nearest.
    pub fn nearest_frame(&self, time: Time) -> usize {
        let distance = |index: &usize| (self.frames[*index].time - time).ticks().abs();
        (0..self.frames.len()).min_by_key(distance).unwrap_or(0)
    }

    /// The case's row, if its references are those that `--bless` wrote for a snapshot in format 1.
    pub fn as_old_snapshot(&self) -> Option<&ReferenceRow> {
        let row = self.row.as_ref()?;
        let id = row.id.as_str()?;

        let mut frames = row.frames.iter().enumerate();
        frames
            .all(|(index, frame)| frame.reference == format!("snapshots/{id}-{index}.png"))
            .then_some(row)
    }
}

impl CaseFrame {
    pub fn has_svg_reference(&self) -> bool {
        self.reference
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
    }
}

impl RowTime {
    fn parse(&self) -> Option<Time> {
        match self {
            Self::Seconds(seconds) => (*seconds >= 0.0).then(|| Time::from_secs(*seconds)),
            Self::ClockValue(text) => text.parse().ok(),
        }
    }
}
