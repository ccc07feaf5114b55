//! The gallery: a grid of thumbnails, between a filter and a line about the one in question.

use kurbo::{Circle, Rect, Size};

use super::icons;
use super::theme::{
    ACCENT, BAD, CAUTION, INK, MARGIN, MUTED, PANEL, QUIET, RAISED, SMALL, STRONG, TEXT,
};
use super::widgets::{Ui, counted, take_left, take_right};
use crate::viewer::model::{Action, GalleryAction, GalleryGrid, State};
use crate::viewer::overlay::{Align, TextStyle};
use crate::viewer::worker::{SURROUND, Thumbnail};

const FILTER_WIDTH: f64 = 240.0;
const CONTROL: f64 = 30.0;
const BADGE_RADIUS: f64 = 9.0;

/// Returns where the header ends.
pub fn draw(ui: &mut Ui, pixels: &mut [u8]) -> f64 {
    let state = ui.state;
    let gallery = &state.gallery;
    let grid = state.gallery_grid();
    pixels.as_chunks_mut().0.fill(SURROUND.to_rgba());
    ui.areas.add(state.layout().window, Action::Nothing);

    let mut in_question = gallery.chosen_item();
    for place in grid.in_sight(gallery.matches.len(), gallery.scroll) {
        let index = gallery.matches[place];
        let cell = grid.cell(place, gallery.scroll);
        draw_cell(ui, cell, index, place == gallery.chosen, pixels);
        if ui.is_pointed_at(cell.intersect(grid.body)) {
            in_question = Some(index);
        }
    }
    if gallery.matches.is_empty() {
        ui.overlay.text(
            "No name matches. Escape clears the filter.",
            grid.body,
            Align::Center,
            QUIET,
        );
    }

    let height = grid.height(gallery.matches.len());
    let shown = gallery.scroll / height..(gallery.scroll + grid.body.height()) / height;
    let track = Rect {
        x0: grid.body.x1 - 10.0,
        ..grid.body
    }
    .inflate(0.0, -4.0);
    ui.scroll_bar(
        track,
        shown,
        Action::Gallery(GalleryAction::DragScroll(track)),
    );

    draw_header(ui, grid.header);
    draw_footer(ui, grid.footer, in_question);
    grid.header.y1
}

fn draw_cell(ui: &mut Ui, cell: Rect, index: usize, is_chosen: bool, pixels: &mut [u8]) {
    let state = ui.state;
    let side = GalleryGrid::THUMBNAIL_SIDE;
    let corner = ((cell.center().x - side / 2.0).round(), cell.y0 + 10.0);
    let picture = Rect::from_origin_size(corner, Size::new(side, side));

    // The interface is drawn over the pictures, so these are only outlines.
    ui.areas.add(cell, Action::Open(index));
    if is_chosen || ui.is_pointed_at(cell) {
        let color = if is_chosen { ACCENT } else { MUTED };
        ui.overlay
            .stroke(&picture.inset(4.0).to_rounded_rect(5.0), 2.0, color);
    }

    let name = &state.playlist[index].name;
    let stem = name.rsplit(std::path::is_separator).next().unwrap_or(name);
    let label = Rect {
        y0: picture.y1 + 6.0,
        ..cell
    }
    .inflate(-4.0, -2.0);
    let style = TextStyle {
        size: 11.0,
        ..if is_chosen { TEXT } else { QUIET }
    };
    ui.overlay
        .text(stem.trim_end_matches(".svg"), label, Align::Center, style);

    let thumbnail = state.gallery.thumbnail(index);
    match thumbnail.filter(|thumbnail| !thumbnail.pixels.is_empty()) {
        Some(thumbnail) => copy_thumbnail(state, thumbnail, picture, pixels),
        None => ui.overlay.fill(&picture, RAISED),
    }
    if let Some(thumbnail) = thumbnail.filter(|thumbnail| thumbnail.problem.is_some()) {
        let (face, color, sign) = match thumbnail.pixels.is_empty() {
            true => (BAD, INK, "✕"),
            false => (CAUTION, SURROUND, "!"),
        };
        let badge = Circle::new((picture.x1 - 2.0, picture.y0 + 2.0), BADGE_RADIUS);
        ui.overlay.fill(&badge, face);
        let area = Rect::from_center_size(badge.center, (2.0 * BADGE_RADIUS, 2.0 * BADGE_RADIUS));
        ui.overlay
            .text(sign, area, Align::Center, TextStyle { color, ..STRONG });
    }
}

fn copy_thumbnail(state: &State, thumbnail: &Thumbnail, area: Rect, pixels: &mut [u8]) {
    let corner = state.to_pixels(area.origin()).round();
    let left = corner.x as usize * 4;

    let rows = pixels
        .chunks_mut(state.size.0 as usize * 4)
        .skip(corner.y as usize);
    let sources = thumbnail
        .pixels
        .chunks(thumbnail.side * 4)
        .skip(-corner.y as usize);
    for (row, source) in rows.zip(sources) {
        let target = row.get_mut(left..).unwrap_or_default();
        let length = target.len().min(source.len());
        target[..length].copy_from_slice(&source[..length]);
    }
}

fn draw_header(ui: &mut Ui, header: Rect) {
    let state = ui.state;
    let gallery = &state.gallery;
    ui.overlay.fill(&header, PANEL);
    ui.areas.add(header, Action::Nothing);
    let mut free = header.inflate(-MARGIN, (CONTROL - header.height()) / 2.0);

    let area = take_right(&mut free, CONTROL);
    ui.button(area, Action::ToggleMenu);
    ui.overlay.fill(&icons::menu(area.center()), MUTED);
    let area = take_right(&mut free, CONTROL);
    ui.button(area, Action::AskForExport);
    ui.overlay.fill(&icons::export(area.center()), MUTED);

    let area = take_right(&mut free, CONTROL);
    ui.button(area, Action::PlayOrPause);
    ui.overlay.fill(
        &icons::play_or_pause(area.center(), !gallery.clock.paused),
        INK,
    );

    take_right(&mut free, MARGIN);
    let width = FILTER_WIDTH.min(free.width() * 0.55).round();
    let mut field = take_right(&mut free, width).inset(-0.5);
    let typed = gallery.filter.as_deref().unwrap_or_default();
    ui.field(
        field,
        typed,
        gallery.filter.is_some() && !ui.is_covered,
        "Type to filter",
    );
    ui.areas
        .add(field, Action::Gallery(GalleryAction::StartFilter));
    if gallery.filter.is_some() {
        ui.text_button(take_right(&mut field, CONTROL), "✕", QUIET, Action::Dismiss);
    }

    let files = counted(state.playlist.len(), "file");
    let count = match gallery.matches.len() {
        all if all == state.playlist.len() => files,
        some => format!("{some} of {files}"),
    };
    let style = TextStyle {
        size: 14.0,
        ..STRONG
    };
    let room = free.width() - QUIET.width(&count) - 2.0 * MARGIN;
    let heading = take_left(
        &mut free,
        (style.width(&gallery.heading) + 1.0).min(room).max(0.0),
    );
    ui.overlay
        .text(&gallery.heading, heading, Align::Left, style);
    ui.overlay
        .text(&count, free.inflate(-10.0, 0.0), Align::Left, QUIET);
}

fn draw_footer(ui: &mut Ui, footer: Rect, index: Option<usize>) {
    ui.overlay.fill(&footer, PANEL);
    ui.areas.add(footer, Action::Nothing);
    let Some(index) = index else {
        return;
    };

    let mut free = footer.inflate(-MARGIN, 0.0);
    let name = &ui.state.playlist[index].name;
    ui.overlay.text(name, free, Align::Left, TEXT);
    take_left(&mut free, TEXT.width(name) + MARGIN);

    let thumbnail = ui.state.gallery.thumbnail(index);
    match thumbnail.and_then(|thumbnail| thumbnail.problem.as_ref()) {
        Some(problem) => ui.overlay.text(
            problem,
            free,
            Align::Left,
            TextStyle {
                color: CAUTION,
                ..TEXT
            },
        ),
        None => ui
            .overlay
            .text("Enter opens, Escape returns", free, Align::Right, SMALL),
    }
}
