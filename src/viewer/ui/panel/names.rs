//! What each row of the panel says, and its buttons.

use kurbo::Rect;

use crate::printable;
use crate::viewer::model::{Action, PanelAction, PanelRow};
use crate::viewer::overlay::{Align, TextStyle};
use crate::viewer::ui::theme::{
    ACCENT, CAUTION, CHOSEN, INK, MARGIN, MUTED, PANEL, QUIET, RAISED, SMALL, STRIPE, STRONG, TEXT,
};
use crate::viewer::ui::widgets::{Ui, element_name, take_left, take_right};

const INDENT: f64 = 10.0;
const MARK_WIDTH: f64 = 16.0;
const TOGGLE_WIDTH: f64 = 20.0;

/// The lanes begin at `right`.
pub fn draw(ui: &mut Ui, row: &PanelRow, area: Rect, right: f64) {
    match row {
        PanelRow::Finding(index) => draw_finding(ui, *index, area),
        PanelRow::Element(animations) => draw_element(ui, animations.start, area),
        PanelRow::Animation(index) => draw_animation(ui, *index, area, right),
    }
}

fn draw_finding(ui: &mut Ui, index: usize, area: Rect) {
    let finding = &ui.state.panel.content.findings[index];

    // This covers the ticks.
    ui.overlay.fill(&area, PANEL);
    let text = format!("⚠ line {}: {}", finding.line, finding.message);
    ui.overlay.text(
        &text,
        area.inflate(-MARGIN, 0.0),
        Align::Left,
        TextStyle {
            color: CAUTION,
            ..TEXT
        },
    );
}

fn draw_element(ui: &mut Ui, first_animation: usize, area: Rect) {
    let target = &ui.state.panel.animations()[first_animation]
        .animation
        .target;
    ui.overlay.fill(
        &area,
        if ui.is_pointed_at(area) {
            RAISED
        } else {
            STRIPE
        },
    );
    ui.areas.add(area, Action::Pick(target.clone()));

    let color = if ui.state.picked.as_ref() == Some(target) {
        ACCENT
    } else {
        INK
    };
    let style = TextStyle {
        color,
        size: 11.5,
        ..STRONG
    };
    ui.overlay.text(
        &element_name(target),
        area.inflate(-MARGIN, 0.0),
        Align::Left,
        style,
    );
}

fn draw_animation(ui: &mut Ui, index: usize, area: Rect, right: f64) {
    let panel = &ui.state.panel;
    let explained = &panel.animations()[index];
    let is_chosen = panel.chosen == Some(index);
    let is_in_question = is_chosen || ui.is_pointed_at(area);
    if is_in_question {
        ui.overlay
            .fill(&area, if is_chosen { CHOSEN } else { RAISED });
    }
    ui.areas
        .add(area, Action::Panel(PanelAction::Choose(index)));

    let mut free = Rect {
        x0: MARGIN + INDENT,
        x1: right - 8.0,
        ..area
    };
    let toggles = [
        (
            "A",
            panel.is_alone(index),
            PanelAction::PlayAlone(Some(index)),
        ),
        ("M", panel.is_muted(index), PanelAction::Mute(Some(index))),
    ];
    if is_in_question || toggles.iter().any(|(_, is_on, _)| *is_on) {
        for (label, is_on, action) in toggles {
            let style = TextStyle {
                color: if is_on { CAUTION } else { MUTED },
                bold: true,
                ..SMALL
            };
            ui.text_button(
                take_right(&mut free, TOGGLE_WIDTH),
                label,
                style,
                Action::Panel(action),
            );
        }
    }

    if panel.content.finding_on(index).is_some() {
        let mark = Rect {
            x0: free.x0 - MARK_WIDTH,
            x1: free.x0,
            ..area
        };
        ui.overlay.text(
            "⚠",
            mark,
            Align::Left,
            TextStyle {
                color: CAUTION,
                ..TEXT
            },
        );
    }

    let attribute = printable(&explained.animation.attribute);
    let style = if panel.plays(index) { TEXT } else { QUIET };
    ui.overlay.text(&attribute, free, Align::Left, style);
    take_left(&mut free, TEXT.width(&attribute) + 8.0);
    if free.width() > TOGGLE_WIDTH {
        ui.overlay
            .text(explained.values(), free, Align::Left, SMALL);
    }
}
