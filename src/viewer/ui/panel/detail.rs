//! The card above the panel that explains the chosen animation: its easing, and how it is written.

use kurbo::{Circle, Point, Rect};

use crate::viewer::overlay::Align;
use crate::viewer::ui::icons::polyline;
use crate::viewer::ui::notices::wrap;
use crate::viewer::ui::theme::{
    ACCENT, INK, LINE_HEIGHT, MUTED, PADDING, PANEL, QUIET, RAISED, SMALL, STRONG, TEXT,
};
use crate::viewer::ui::widgets::{Ui, take_left, take_top};
use crate::{ExplainedAnimation, Time, printable};

const HEIGHT: f64 = 88.0;
const MAX_WIDTH: f64 = 760.0;
const GRAPH_WIDTH: f64 = 104.0;
const CURVE_POINTS: u32 = 200;
const SOURCE_LINES: usize = 2;
const SOURCE_LINE_HEIGHT: f64 = 15.0;

pub fn draw(ui: &mut Ui, index: usize, position: Time) {
    let panel = &ui.state.panel;
    let explained @ ExplainedAnimation { animation, .. } = &panel.animations()[index];

    let below = ui.state.layout().panel;
    let width = (below.width() - 2.0 * PADDING).min(MAX_WIDTH);
    let card = Rect::from_origin_size((PADDING, below.y0 - PADDING - HEIGHT), (width, HEIGHT));
    ui.card(card, PANEL);

    let mut free = card.inset(-PADDING);
    draw_easing(ui, explained, take_left(&mut free, GRAPH_WIDTH), position);
    take_left(&mut free, PADDING + 4.0);

    let mut line = take_top(&mut free, LINE_HEIGHT);
    let attribute = printable(&animation.attribute);
    ui.overlay.text(&attribute, line, Align::Left, STRONG);
    take_left(&mut line, STRONG.width(&attribute) + 8.0);
    ui.overlay.text(explained.values(), line, Align::Left, TEXT);

    let mut facts = vec![format!("Line {}", animation.line)];
    facts.extend(animation.iteration.map(|length| format!("takes {length}")));
    facts.extend(explained.begin().map(|begin| format!("begins at {begin}")));
    ui.overlay.text(
        &facts.join(", "),
        take_top(&mut free, LINE_HEIGHT),
        Align::Left,
        QUIET,
    );

    for text in wrap(&panel.excerpt, SMALL, free.width(), SOURCE_LINES) {
        ui.overlay.text(
            &text,
            take_top(&mut free, SOURCE_LINE_HEIGHT),
            Align::Left,
            SMALL,
        );
    }
}

/// The way from the first value to the last over the current iteration, and how far it has come.
fn draw_easing(ui: &mut Ui, explained: &ExplainedAnimation, area: Rect, position: Time) {
    let ExplainedAnimation { animation, .. } = explained;
    let mut intervals = animation.intervals.iter();
    let current =
        intervals.find(|(begin, end)| *begin <= position && end.is_none_or(|end| position < end));
    let progress = current.map(|(begin, _)| explained.iteration_at(*begin, position));
    let iteration = progress.map_or(0, |(iteration, _)| iteration);

    // An easing may overshoot.
    let shares = (0..=CURVE_POINTS).map(|point| f64::from(point) / f64::from(CURVE_POINTS));
    let values = shares
        .clone()
        .map(|share| explained.eased(iteration, share));
    let low = values.clone().fold(0.0, f64::min);
    let high = values.fold(1.0, f64::max);

    let graph = area.inset(-6.0);
    let point_at = |share: f64| {
        let height = (explained.eased(iteration, share) - low) / (high - low);
        Point::new(
            graph.x0 + share * graph.width(),
            graph.y1 - height.clamp(0.0, 1.0) * graph.height(),
        )
    };

    ui.overlay.fill(&area.to_rounded_rect(4.0), RAISED);
    ui.overlay
        .stroke(&polyline(shares.map(point_at)), 1.5, ACCENT);
    if explained.offsets(iteration).len() as f64 <= graph.width() / 6.0 {
        for offset in explained.offsets(iteration) {
            ui.overlay.fill(&Circle::new(point_at(offset), 2.0), MUTED);
        }
    }
    if let Some((_, share)) = progress {
        ui.overlay.fill(&Circle::new(point_at(share), 3.5), INK);
    }
}
