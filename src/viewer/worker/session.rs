//! One loaded item, and its player.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use kurbo::{Affine, Point, Rect, Size};

use super::backdrop::{Backdrop, BackdropRows, SURROUND};
use super::comparison::draw_comparison;
use super::contrast::suited_backdrop;
use super::frame_buffer::SharedFrameBuffer;
use super::messages::{CopiedFrame, DocumentInfo, DrawRequest, DrawnFrame, ProbedPixel};
use super::onion::OnionSkins;
use super::rows::AnimationRows;
use crate::check::{ComparedImage, References};
use crate::viewer::export::{CommandReader, ExportChoices, ExportOrder, frame_path};
use crate::viewer::playlist::{Counterpart, PlaylistItem};
use crate::{
    AnimationId, Clip, Document, Event, Finding, LintOptions, LintRule, Player, Result, Time, View,
    composite, files,
};

/// Frames are shared among the cores only while they would take one of those longer than this.
const MAX_SERIAL_TIME: Duration = Duration::from_millis(10);

pub struct RenderSession {
    /// The clip with no events. Finding one may take some frames, which is too long for each move of
    /// the pointer, so after that it is only estimated.
    first_clip: Option<Clip>,
    item: PlaylistItem,
    document: Document,
    player: Player,
    last_event_time: Option<Time>,
    export_size: (u32, u32),
    suited_backdrop: Backdrop,
    is_parallel: bool,
    buffer: SharedFrameBuffer,
    /// What the buffer was drawn for, if it holds just the player's last frame over a backdrop. The
    /// next frame's damage is then all that it lacks.
    in_buffer: Option<(DrawRequest, BackdropRows)>,
    onion_skins: OnionSkins,
    /// The text of the document, once the timeline has asked for it.
    source: Option<Arc<str>>,
    /// Found when the timeline first asks. The document never changes.
    findings: Option<Arc<[Finding]>>,
    /// The player of the document that this one is compared with. It is sent the same events.
    other: Option<Player>,
    /// The reference that was last shown, keyed on its frame's index. It is `None` inside if it
    /// could not be read.
    reference: Option<(usize, Option<ComparedImage>)>,
}

impl RenderSession {
    /// A session for an item. It takes over the events of `earlier`, if it can.
    pub fn new(item: PlaylistItem, document: Document, earlier: Option<&Self>) -> Result<Self> {
        let mut player = item.player(&document)?;

        // The old events may name an animation that is gone.
        let kept_events =
            earlier.is_some_and(|earlier| player.set_events(earlier.player.events()).is_ok());
        if !kept_events {
            for (time, event) in &item.options.events {
                player.send(*time, event.clone())?;
            }
        }

        let mut other = None;
        if let Some(item) = item.other() {
            other
                .insert(item.player(&item.open()?)?)
                .set_events(player.events())?;
        }
        let last_event_time = player.events().last().map(|(time, _)| *time);
        let is_plain = other.is_none() && last_event_time.is_none();
        Ok(Self {
            first_clip: is_plain.then(|| player.clip().ok()).flatten(),
            other,
            last_event_time,
            export_size: player.size(),
            suited_backdrop: suited_backdrop(&item, &mut player),
            is_parallel: true,
            source: None,
            findings: None,
            buffer: SharedFrameBuffer::default(),
            in_buffer: None,
            onion_skins: OnionSkins::default(),
            item,
            document,
            player,
            reference: None,
        })
    }

    /// Each command has the whole of the timeout.
    pub fn renew_deadline(&mut self) {
        for player in std::iter::once(&mut self.player).chain(&mut self.other) {
            player.set_deadline(self.item.deadline());
        }
    }

    pub fn info(&self) -> DocumentInfo {
        let (timing, expected_clip) =
            Player::estimate(std::iter::once(&self.player).chain(&self.other));
        let is_untouched = self.last_event_time.is_none();
        DocumentInfo {
            document: self.document.clone(),
            viewport: Size::from(self.player.page_size()),
            timing,
            clip: self
                .first_clip
                .filter(|_| is_untouched)
                .unwrap_or(expected_clip),
            export_size: self.export_size,
            suited_backdrop: self.suited_backdrop,
            listens_for_pointer: self.document.listens_for_pointer(),
        }
    }

    pub fn rows(&mut self) -> AnimationRows {
        if self.source.is_none() {
            self.source = self.item.source_text().map(Arc::from);
        }

        let findings = self.findings.clone().unwrap_or_else(|| self.lint());
        self.findings = Some(findings.clone());

        let until = self.info().clip.end();
        let last_event = self.last_event_time.unwrap_or(until);
        AnimationRows::new(
            self.player.explain(until.max(last_event)),
            self.source.clone(),
        )
        .with_findings(findings)
    }

    /// Watching for flashes takes too long for a window, and tells nothing that it does not show.
    fn lint(&self) -> Arc<[Finding]> {
        let options = LintOptions::default().allow(LintRule::Flash);
        self.info()
            .document
            .lint(&options)
            .unwrap_or_default()
            .into()
    }

    pub fn mute(&mut self, muted: Vec<AnimationId>) -> Result<()> {
        self.onion_skins = OnionSkins::default();
        self.player.mute(muted)
    }

    /// Sends an event, whose position is on the page. An event that is sent after seeking back
    /// replaces those that followed.
    pub fn send(&mut self, time: Time, event: Event) -> Result<()> {
        // Merely moving the pointer is too common to make the plate again for.
        if !matches!(event, Event::Move(..) | Event::Leave) {
            self.onion_skins = OnionSkins::default();
        }

        for player in std::iter::once(&mut self.player).chain(&mut self.other) {
            if self.last_event_time > Some(time) {
                let mut events = player.events();
                events.retain(|(then, _)| *then <= time);
                player.set_events(events)?;
            }

            let View { zoom, origin, .. } = player.view();
            let in_frame = |x, y| (origin.0 + x * zoom, origin.1 + y * zoom);
            player.send(time, event.clone().map_position(in_frame))?;
        }
        self.last_event_time = Some(time);
        Ok(())
    }

    pub fn pick(&mut self, time: Time, point: Point) -> Result<Option<String>> {
        self.player.element_at(time, point.x, point.y)
    }

    pub fn exported_events(&self) -> Vec<(Time, Event)> {
        self.player.events()
    }

    pub fn save(&self, time: Time) -> Result<PathBuf> {
        let mut exporter = self
            .player
            .with_options(&self.item.render_options(&self.document))?;
        let path = frame_path(&self.item.name, time);
        files::write(&path, exporter.png(time)?)?;
        Ok(path)
    }

    pub fn copy(&self, time: Time) -> Result<CopiedFrame> {
        let mut exporter = self
            .player
            .with_options(&self.item.render_options(&self.document))?;
        Ok(CopiedFrame {
            size: exporter.size(),
            pixels: exporter.render(time)?.to_rgba(),
        })
    }

    pub fn export_job(
        &self,
        section: Option<Range<Time>>,
        choices: &ExportChoices,
        read: CommandReader,
    ) -> Result<ExportOrder, String> {
        let loaded = (&self.document, &self.player);
        ExportOrder::of_document(&self.item, loaded, section, choices, read)
    }

    pub fn draw(&mut self, time: Time, request: DrawRequest) -> Result<DrawnFrame> {
        let is_plain = request.onion_skins.is_none() && self.item.comparison.is_none();
        match self.in_buffer.take() {
            Some((last, backdrop)) if is_plain && request.has_backdrop_of(&last) => {
                let frame = self.player.render(time)?;
                self.buffer.lock().update(&frame, &backdrop);

                let threads = if self.is_parallel {
                    rayon::current_num_threads()
                } else {
                    1
                };
                let work = (frame.resolve_time() + frame.paint_time()) * threads as u32;
                self.set_parallel(work > MAX_SERIAL_TIME);
                self.in_buffer = Some((last, backdrop));
            }
            _ => {
                self.set_parallel(true);
                let backdrop = self.backdrop(&request);
                let pixels = self.draw_whole(time, &request, &backdrop)?;
                self.buffer.lock().replace(request.size, pixels);
                self.in_buffer = is_plain.then(|| (request.clone(), backdrop));
            }
        }

        let picked = match &request.picked {
            Some(name) => self.player.sample_element(time, name)?,
            None => None,
        };

        let probed = request
            .probe
            .map(|pixel| self.probe(time, pixel))
            .transpose()?;

        // Values, skins and counterparts can change while the picture does not.
        let next_change = if request.picked.is_some() || !is_plain {
            Some(time + Time::TICK)
        } else {
            self.player.next_change(time)?
        };
        Ok(DrawnFrame {
            buffer: self.buffer.clone(),
            next_change,
            picked,
            probed,
        })
    }

    fn set_parallel(&mut self, is_parallel: bool) {
        self.is_parallel = is_parallel;
        self.player.set_parallel(is_parallel);
    }

    fn probe(&mut self, time: Time, pixel: Point) -> Result<ProbedPixel> {
        let frame = self.player.render(time)?;
        let color = frame
            .pixel(pixel.x as u32, pixel.y as u32)
            .unwrap_or_default();

        Ok(ProbedPixel {
            color: color.to_rgba(),
            position: self
                .player
                .position_in_view_box(time, pixel.x, pixel.y)?
                .into(),
        })
    }

    /// The width of the first pane, which the document has.
    fn own_width(&self, request: &DrawRequest) -> u32 {
        request.size.0.div_ceil(self.item.panes())
    }

    fn backdrop(&self, request: &DrawRequest) -> BackdropRows {
        let (width, height) = request.size;
        let canvas = Rect::new(0.0, 0.0, self.own_width(request).into(), height.into());
        let page = request
            .camera
            .transform_rect_bbox(Size::from(self.player.page_size()).to_rect());
        let background = match self.item.counterpart() {
            Some(Counterpart::References(references)) => references.background(),
            _ => self.item.options.render.get_background(),
        };
        BackdropRows::new(
            request.backdrop,
            page.round().intersect(canvas),
            width as usize,
            request.density,
            background,
        )
    }

    /// The backdrop over the whole of the request, with the document on the left of it and any
    /// counterpart on the right.
    fn draw_whole(
        &mut self,
        time: Time,
        request: &DrawRequest,
        backdrop: &BackdropRows,
    ) -> Result<Vec<u8>> {
        let (width, height) = request.size;
        let own_width = self.own_width(request);
        self.player.set_view(request.view((own_width, height)))?;

        let skinned = request
            .onion_skins
            .map(|step| self.onion_skins.draw(&mut self.player, request, time, step))
            .transpose()?;
        let frame = self.player.render(time)?;
        let mut pixels = Vec::with_capacity(width as usize * height as usize * 4);
        for (y, row) in skinned
            .as_deref()
            .unwrap_or(frame.premultiplied())
            .chunks(own_width as usize * 4)
            .enumerate()
        {
            let start = pixels.len();
            pixels.extend_from_slice(backdrop.row(y));
            composite(&mut pixels[start..], row);
        }

        if let Some(Counterpart::Document { tolerance, .. }) = self.item.counterpart()
            && let Some(other) = &mut self.other
        {
            let own = ComparedImage::of(&frame);
            draw_comparison(
                other,
                &own,
                *tolerance,
                time,
                request,
                backdrop,
                &mut pixels,
            )?;
        }

        let comparison = self.item.comparison.clone();
        if let Some(Counterpart::References(references)) = comparison
            .as_ref()
            .map(|comparison| &comparison.counterpart)
        {
            let rows = pixels.as_chunks_mut().0.chunks_mut(width as usize);
            draw_reference(
                rows.map(|row| &mut row[own_width as usize..]),
                self.reference_near(references, time),
                request.camera,
            );
        }
        Ok(pixels)
    }

    fn reference_near(&mut self, references: &References, time: Time) -> Option<&ComparedImage> {
        let index = references.nearest(time);
        self.reference.take_if(|(shown, _)| *shown != index);

        let (_, image) = self
            .reference
            .get_or_insert_with(|| (index, references.picture_near(time).ok()));
        image.as_ref()
    }
}

/// Shows a reference pixel for pixel, through the camera that shows the document.
fn draw_reference<'a>(
    rows: impl Iterator<Item = &'a mut [[u8; 4]]>,
    reference: Option<&ComparedImage>,
    camera: Affine,
) {
    let to_viewport = camera.inverse();
    let sample = |point: Point| {
        let image = reference?;
        let (width, height) = image.size();
        let is_inside = Rect::new(0.0, 0.0, width.into(), height.into()).contains(point);
        is_inside.then(|| image.pixels()[point.y as usize * width as usize + point.x as usize])
    };

    for (y, row) in rows.enumerate() {
        for (x, pixel) in row.iter_mut().enumerate() {
            let center = Point::new(x as f64 + 0.5, y as f64 + 0.5);
            *pixel = sample(to_viewport * center).unwrap_or(SURROUND.to_rgba());
        }
    }
}
