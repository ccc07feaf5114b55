//! The timeline panel: a ruler, the findings, and each element with a row for each animation.

mod lane;
mod names;
mod ruler;

use kurbo::Rect;

use super::theme::{CAUTION_DIM, INK, PANEL};
use super::widgets::Ui;
use crate::viewer::model::{Action, PanelAction, PanelRow, ROW_HEIGHT};

pub fn draw(ui: &mut Ui) {
    let state = ui.state;
    let layout = state.layout();
    ui.overlay.fill(&layout.panel, PANEL);
    ui.areas.add(layout.panel, Action::Nothing);

    let scale = state.panel_scale(ui.now);
    let position = state.time_axis(ui.now).position;
    ruler::draw(ui, scale);

    let first = state.panel.scroll as usize;
    let area_of = |row: usize| {
        let top = layout.rows().y0 + ROW_HEIGHT * (row as f64 - first as f64);
        Rect {
            y0: top,
            y1: top + ROW_HEIGHT,
            ..layout.rows()
        }
    };
    let visible = || {
        state
            .panel
            .rows
            .iter()
            .enumerate()
            .skip(first)
            .take(layout.visible_rows())
    };
    for (index, row) in visible() {
        names::draw(ui, row, area_of(index), scale.track.x0);
    }

    ui.overlay.push_clip(
        scale
            .track
            .intersect(layout.rows())
            .inflate(lane::OVERHANG, 0.0),
    );
    for (index, row) in visible() {
        if let PanelRow::Animation(animation) = row {
            lane::draw(ui, *animation, area_of(index), scale, position);
        }
    }
    for (_, row) in visible() {
        if let PanelRow::Animation(animation) = row {
            lane::draw_links(ui, *animation, scale, |other| {
                area_of(state.panel.row_of[other])
            });
        }
    }
    ui.overlay.pop_clip();

    let between = |x0: f64, x1: f64| {
        Rect {
            x0,
            x1,
            ..scale.track
        }
        .intersect(scale.track.inflate(1.0, 0.0))
    };
    if let Some(section) = &state.clock.section {
        ui.overlay.fill(
            &between(scale.x(section.start), scale.x(section.end)),
            CAUTION_DIM,
        );
    }
    ui.overlay.fill(
        &between(scale.x(position) - 0.75, scale.x(position) + 0.75),
        INK,
    );

    draw_scroll_bars(ui);
}

fn draw_scroll_bars(ui: &mut Ui) {
    let panel = &ui.state.panel;
    let layout = ui.state.layout();

    let track = Rect {
        x0: layout.panel.x1 - 10.0,
        ..layout.rows()
    };
    let share = |row: f64| row / panel.rows.len().max(1) as f64;
    let shown = share(panel.scroll)..share(panel.scroll + layout.visible_rows() as f64);
    ui.scroll_bar(track, shown, Action::Panel(PanelAction::DragRows(track)));

    let track = Rect {
        y0: layout.rows().y1,
        ..layout.lanes()
    };
    ui.scroll_bar(
        track,
        panel.shown.clone(),
        Action::Panel(PanelAction::DragTime(track)),
    );
}
