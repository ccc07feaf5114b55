//! What is drawn on the picture: the guides of a picked element, and the colour under the pointer.

use kurbo::{BezPath, Circle, Line, Point, Rect, Shape, Vec2};

use super::icons::polyline;
use super::theme::{ACCENT, CORNER_RADIUS, GLASS, GUIDE, MUTED, PADDING, QUIET, TEXT};
use super::widgets::{Ui, take_left};
use crate::viewer::overlay::{Align, Overlay};
use crate::viewer::worker::ProbedPixel;
use crate::{Color, ElementState};

const HALO: Color = Color::rgba(255, 255, 255, 150);

/// The motion paths, the box and the transform origin.
pub fn draw_guides(overlay: &mut Overlay, element: &ElementState, density: f64) {
    let guides = &element.guides;
    let to_units = |&(x, y): &(f64, f64)| Point::new(x / density, y / density);

    for path in &guides.motion_paths {
        draw_guide(overlay, &polyline(path.iter().map(to_units)), ACCENT);
    }

    let round_the_box = guides.corners.iter().chain(guides.corners.first());
    draw_guide(overlay, &polyline(round_the_box.map(to_units)), GUIDE);

    if let Some(origin) = guides.origin.as_ref().map(to_units) {
        let mut crosshair = Circle::new(origin, 4.5).to_path(0.1);
        for arm in [Vec2::new(9.0, 0.0), Vec2::new(0.0, 9.0)] {
            crosshair.extend(Line::new(origin - arm, origin + arm).path_elements(0.1));
        }
        draw_guide(overlay, &crosshair, GUIDE);
    }
}

/// Draws a guide. It is edged in white, to show on any picture.
fn draw_guide(overlay: &mut Overlay, path: &BezPath, color: Color) {
    overlay.stroke(path, 3.0, HALO);
    overlay.stroke(path, 1.5, color);
}

/// A label beside the pointer, unless that is on the interface.
pub fn draw_probe(ui: &mut Ui, probed: &ProbedPixel) {
    const HEIGHT: f64 = 26.0;
    const DISTANCE: f64 = 16.0;
    let Some(pointer) = ui
        .state
        .pointer
        .filter(|pointer| ui.areas.at(*pointer).is_none())
    else {
        return;
    };

    let [red, green, blue, alpha] = probed.color;
    let color = match alpha {
        0 => "clear".to_owned(),
        255 => format!("#{red:02x}{green:02x}{blue:02x}"),
        _ => format!("#{red:02x}{green:02x}{blue:02x}{alpha:02x}"),
    };
    let position = format!("{:.1}, {:.1}", probed.position.x, probed.position.y);

    let window = ui.state.layout().window;
    let width = HEIGHT + TEXT.width(&color) + QUIET.width(&position) + 2.0 * PADDING;
    let x = (pointer.x + DISTANCE).min(window.x1 - width);
    let y = match pointer.y + DISTANCE {
        below if below + HEIGHT < window.y1 => below,
        _ => pointer.y - DISTANCE - HEIGHT,
    };
    let mut label = Rect::from_origin_size((x, y), (width, HEIGHT)).round();
    ui.overlay
        .fill(&label.to_rounded_rect(CORNER_RADIUS), GLASS);

    let swatch = take_left(&mut label, HEIGHT)
        .inset(-6.5)
        .to_rounded_rect(2.0);
    ui.overlay
        .fill(&swatch, Color::rgba(red, green, blue, alpha));
    ui.overlay.stroke(&swatch, 1.0, MUTED);
    ui.overlay.text(&color, label, Align::Left, TEXT);
    ui.overlay
        .text(&position, label.inflate(-PADDING, 0.0), Align::Right, QUIET);
}
