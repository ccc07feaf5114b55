//! The pieces that the interface is made of. Each is drawn, and takes its clicks, in one call.

use std::ops::Range;
use std::time::Instant;

use kurbo::{Point, Rect, Size};

use super::theme::{
    ACCENT, CORNER_RADIUS, INK, MUTED, PADDING, PANEL, QUIET, RAISED, SHADE, TEXT, TRACK,
};
use crate::viewer::model::{Action, ClickAreas, State};
use crate::viewer::overlay::{Align, Overlay, TextStyle};
use crate::viewer::worker::SURROUND;
use crate::{Color, printable};

const MIN_THUMB: f64 = 16.0;
const THUMB_THICKNESS: f64 = 4.0;

pub struct Ui<'a> {
    pub overlay: Overlay,
    pub areas: ClickAreas,
    pub state: &'a State,
    pub now: Instant,
    /// Whether what is being drawn will have a dialog over it.
    pub is_covered: bool,
}

impl Ui<'_> {
    pub fn is_pointed_at(&self, area: Rect) -> bool {
        !self.is_covered
            && self
                .state
                .pointer
                .is_some_and(|pointer| area.scale_from_origin(self.areas.zoom).contains(pointer))
    }

    /// An area that lights up under the pointer. The caller draws what is in it.
    pub fn button(&mut self, area: Rect, action: Action) {
        if self.is_pointed_at(area) && action != Action::Nothing {
            self.overlay
                .fill(&area.inset(-1.0).to_rounded_rect(5.0), RAISED);
        }
        self.areas.add(area, action);
    }

    pub fn text_button(&mut self, area: Rect, label: &str, style: TextStyle, action: Action) {
        self.button(area, action);
        self.overlay.text(label, area, Align::Center, style);
    }

    /// One with a face, which is filled if it is the chosen or the main one.
    pub fn raised_button(&mut self, area: Rect, label: &str, is_lit: bool, action: Action) {
        let (face, color) = if is_lit {
            (ACCENT, SURROUND)
        } else {
            (RAISED, INK)
        };
        self.overlay
            .fill(&area.inset(-1.0).to_rounded_rect(5.0), face);
        self.text_button(
            area,
            label,
            TextStyle {
                color,
                bold: is_lit,
                ..TEXT
            },
            action,
        );
    }

    /// Text that is too long for it shows its end, where the typing is.
    pub fn field(&mut self, area: Rect, text: &str, has_focus: bool, placeholder: &str) {
        let outline = area.to_rounded_rect(CORNER_RADIUS);
        self.overlay.fill(&outline, SURROUND);
        self.overlay
            .stroke(&outline, 1.0, if has_focus { ACCENT } else { TRACK });

        let inside = area.inflate(-PADDING, 0.0);
        let starts = text.char_indices().map(|(start, _)| &text[start..]);
        let shown = starts
            .rev()
            .take_while(|end| TEXT.width(end) <= inside.width())
            .last();
        match shown {
            Some(shown) => self.overlay.text(shown, inside, Align::Left, TEXT),
            None => self.overlay.text(placeholder, inside, Align::Left, QUIET),
        }

        if has_focus {
            let x = (inside.x0 + TEXT.width(shown.unwrap_or_default())).round();
            let caret = Rect::from_center_size((x - 0.5, area.center().y), (1.0, 15.0));
            self.overlay.fill(&caret, INK);
        }
    }

    /// Draws all that follows larger or smaller, about the corner of the window.
    pub fn set_zoom(&mut self, zoom: f64) {
        self.areas.zoom = zoom;
        self.overlay.set_scale(self.state.density * zoom);
    }

    /// How much a card must shrink to fit the window.
    pub fn zoom_to_fit(&self, card: Size) -> f64 {
        let room = self.state.layout().window.size() - Size::new(PADDING, PADDING);
        let zoom = (room.width / card.width).min(room.height / card.height);
        zoom.clamp(0.1, 1.0)
    }

    /// A card in the middle of the window. A click outside it closes it. If it does not fit, it
    /// shrinks, and so does all that is drawn after it.
    pub fn modal_card(&mut self, size: Size) -> Rect {
        let window = self.state.layout().window;
        self.is_covered = false;
        self.overlay.fill(&window, SHADE);
        self.areas.add(window, Action::Dismiss);

        let zoom = self.zoom_to_fit(size);
        self.set_zoom(zoom);
        let center = window.scale_from_origin(zoom.recip()).center();
        let card = Rect::from_center_size(center, size).round();
        self.card(card, PANEL);
        card
    }

    /// Draws a card. It is edged, to show on a dark picture.
    pub fn card(&mut self, area: Rect, color: Color) {
        self.overlay
            .fill(&area.to_rounded_rect(CORNER_RADIUS), color);
        self.overlay.stroke(
            &area.inset(-0.5).to_rounded_rect(CORNER_RADIUS),
            1.0,
            RAISED,
        );
        self.areas.add(area, Action::Nothing);
    }

    /// `shown` is the part of the whole that is in view, in shares. It runs the long way.
    pub fn scroll_bar(&mut self, track: Rect, shown: Range<f64>, action: Action) {
        if shown.end - shown.start >= 1.0 {
            return;
        }

        let whole = track.size().max_side();
        let length = (whole * (shown.end - shown.start)).max(MIN_THUMB);
        let position = shown.start / (1.0 - (shown.end - shown.start));
        let middle = length / 2.0 + (whole - length) * position;

        let Point { x, y } = track.center();
        let thumb = if track.height() > track.width() {
            Rect::from_center_size((x, track.y0 + middle), (THUMB_THICKNESS, length))
        } else {
            Rect::from_center_size((track.x0 + middle, y), (length, THUMB_THICKNESS))
        };
        let color = if self.is_pointed_at(track) {
            MUTED
        } else {
            TRACK
        };
        self.overlay
            .fill(&thumb.to_rounded_rect(THUMB_THICKNESS / 2.0), color);
        self.areas.add(track, action);
    }
}

/// Takes a part off the left of an area.
pub fn take_left(area: &mut Rect, width: f64) -> Rect {
    let part = Rect {
        x1: area.x0 + width,
        ..*area
    };
    area.x0 = part.x1;
    part
}

pub fn take_right(area: &mut Rect, width: f64) -> Rect {
    let part = Rect {
        x0: area.x1 - width,
        ..*area
    };
    area.x1 = part.x0;
    part
}

pub fn take_top(area: &mut Rect, height: f64) -> Rect {
    let part = Rect {
        y1: area.y0 + height,
        ..*area
    };
    area.y0 = part.y1;
    part
}

pub fn lit_if(is_on: bool) -> Color {
    if is_on { ACCENT } else { MUTED }
}

pub fn counted(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// How an element is shown, given its id or its path.
pub fn element_name(label: &str) -> String {
    printable(&match label.strip_prefix('/') {
        Some(path) => path.strip_prefix("svg/").unwrap_or(path).to_owned(),
        None => format!("#{label}"),
    })
}
