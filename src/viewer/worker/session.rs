//! One loaded item, and its player.

use std::path::PathBuf;

use kurbo::{Affine, Point, Rect};

use super::backdrop::{BackdropRows, SURROUND};
use super::comparison::draw_comparison;
use super::messages::{DocumentInfo, DrawRequest, DrawnFrame};
use crate::check::{Checker, ComparedImage, ReferenceCase};
use crate::error::Result;
use crate::export::NaturalRange;
use crate::output::{Destination, Outputs};
use crate::viewer::playlist::{Counterpart, PlaylistItem};
use crate::{Document, Event, Player, Time, Timing, pixels};

pub struct RenderSession {
    item: PlaylistItem,
    document: Document,
    player: Player,
    /// That of the document which it is compared with. It is sent the same events.
    other: Option<Player>,
    /// The one reference that was last shown, keyed on its frame's index. It is `None` inside if it
    /// could not be read.
    reference: Option<(usize, Option<ComparedImage>)>,
}

impl RenderSession {
    /// It takes over the events of `earlier`, if it can.
    pub fn new(item: PlaylistItem, document: Document, earlier: Option<&Self>) -> Result<Self> {
        let mut player = item.player(&document)?;

        // The old events may name an animation that is gone.
        let kept_events = earlier.is_some_and(|earlier| {
            player
                .replace_events(earlier.player.events().to_vec())
                .is_ok()
        });
        if !kept_events {
            for (time, event) in &item.options.events {
                player.send(*time, event.clone())?;
            }
        }

        let mut other = None;
        if let Some(item) = item.other() {
            other
                .insert(item.player(&item.open()?)?)
                .replace_events(player.events().to_vec())?;
        }
        Ok(Self {
            other,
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
        let timing = self
            .other
            .iter()
            .map(Player::timing)
            .fold(self.player.timing(), Timing::beside);
        DocumentInfo {
            document: self.document.clone(),
            viewport: self.player.page_size(),
            timing,
            animations: self.player.animations(NaturalRange::of(timing).end()),
            listens_for_pointer: self.document.listens_for_pointer(),
        }
    }

    /// An event that is sent after seeking back replaces those that followed.
    pub fn send(&mut self, time: Time, event: Event) -> Result<()> {
        for player in std::iter::once(&mut self.player).chain(&mut self.other) {
            let events = player.events();
            let earlier = events.partition_point(|(then, _)| *then <= time);
            if earlier < events.len() {
                player.replace_events(events[..earlier].to_vec())?;
            }
            player.send_on_page(time, event.clone())?;
        }
        Ok(())
    }

    pub fn pick(&mut self, time: Time, point: Point) -> Result<Option<String>> {
        self.player.element_at(time, point.x, point.y)
    }

    pub fn exported_events(&self) -> Vec<(Time, Event)> {
        self.player.events_in_frame()
    }

    /// Writes a frame into the current folder, under a name that no file has.
    pub fn save(&self, time: Time) -> Result<PathBuf> {
        let mut exporter = Player::new(&self.document, &self.item.render_options(&self.document))?;
        exporter.replace_events(self.player.events().to_vec())?;

        let path = unused_path(&self.item.name, time);
        Outputs::default().save(
            &Destination::Path(path.clone()),
            exporter.render(time)?.png(),
        )?;
        Ok(path)
    }

    pub fn draw(&mut self, request: DrawRequest) -> Result<DrawnFrame> {
        let time = request.time;
        let comparison = self.item.comparison.clone();

        let width = request.size.0;
        let own_width = width.div_ceil(self.item.panes());
        let mut pixels = self.draw_document(&request, own_width)?;
        if let Some(Counterpart::References(checker, case)) = comparison
            .as_ref()
            .map(|comparison| &comparison.counterpart)
        {
            let reference = self.reference_near(checker, case, time);
            let rows = pixels.as_chunks_mut().0.chunks_mut(width as usize);
            draw_reference(
                rows.map(|row| &mut row[own_width as usize..]),
                reference,
                request.camera,
            );
        }

        let picked = match &request.picked {
            Some(name) => self.player.sample_one(time, name)?,
            None => None,
        };

        // Values and counterparts can change while the picture does not.
        let next_change = if request.picked.is_some() || comparison.is_some() {
            Some(time + Time::TICK)
        } else {
            self.player.next_change(time)?
        };
        Ok(DrawnFrame {
            width: width as usize,
            pixels,
            next_change,
            picked,
        })
    }

    /// The backdrop over the whole of the request, with the document on the left of it.
    fn draw_document(&mut self, request: &DrawRequest, own_width: u32) -> Result<Vec<u8>> {
        let (width, height) = request.size;
        self.player.set_view((own_width, height), request.camera)?;

        let canvas = Rect::new(0.0, 0.0, own_width.into(), height.into());
        let page = request
            .camera
            .transform_rect_bbox(self.player.page_size().to_rect());
        let background = match self.item.counterpart() {
            Some(Counterpart::References(_, case)) => case.background,
            _ => self.item.options.render.background,
        };
        let backdrop = BackdropRows::new(
            request.backdrop,
            page.round().intersect(canvas),
            width as usize,
            request.density,
            background,
        );

        let drawn = self.player.render(request.time)?.premultiplied();
        let mut pixels = Vec::with_capacity(width as usize * height as usize * 4);
        for (y, row) in drawn.chunks(own_width as usize * 4).enumerate() {
            let start = pixels.len();
            pixels.extend_from_slice(backdrop.row(y));
            pixels::composite(&mut pixels[start..], row);
        }

        if let Some(Counterpart::Document { tolerance, .. }) = self.item.counterpart()
            && let Some(other) = &mut self.other
        {
            let own = ComparedImage::new((own_width, height), drawn);
            draw_comparison(other, &own, *tolerance, request, &backdrop, &mut pixels)?;
        }
        Ok(pixels)
    }

    fn reference_near(
        &mut self,
        checker: &Checker,
        case: &ReferenceCase,
        time: Time,
    ) -> Option<&ComparedImage> {
        let index = case.nearest_frame(time);
        self.reference.take_if(|(shown, _)| *shown != index);

        let (_, image) = self
            .reference
            .get_or_insert_with(|| (index, case.reference(checker, &case.frames[index]).ok()));
        image.as_ref()
    }
}

fn unused_path(item_name: &str, time: Time) -> PathBuf {
    let stem = item_name.trim_end_matches(".svgz").trim_end_matches(".svg");
    let stem = format!(
        "{}-{:.0}ms",
        stem.replace(['/', '\\', '<', '>'], "-"),
        time.as_secs() * 1e3
    );

    let mut path = PathBuf::from(format!("{stem}.png"));
    let mut copy = 1;
    while path.symlink_metadata().is_ok() {
        copy += 1;
        path = PathBuf::from(format!("{stem}-{copy}.png"));
    }
    path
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
        let (width, height) = image.size;
        let is_inside = Rect::new(0.0, 0.0, width.into(), height.into()).contains(point);
        is_inside.then(|| image.pixels[point.y as usize * width as usize + point.x as usize])
    };

    for (y, row) in rows.enumerate() {
        for (x, pixel) in row.iter_mut().enumerate() {
            let center = Point::new(x as f64 + 0.5, y as f64 + 0.5);
            *pixel = sample(to_viewport * center).unwrap_or(SURROUND.to_rgba());
        }
    }
}
