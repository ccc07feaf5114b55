//! Writes the options for loading and drawing into the source, which is all that a browser will see.

use kurbo::{Affine, Rect};

use super::editor::SourceEditor;
use super::smil::numbers;
use super::survey::TransformSurvey;
use crate::base::error::{Result, Warnings};
use crate::base::markup::{escape, rect_attributes};
use crate::css::value::{Attr, CssColor};
use crate::document::{self, Dom, ElementId};
use crate::player::Engine;
use crate::timing::Time;

/// Loading has put the colour, the fragment's view and the values from outside into the tree.
pub fn write_edits(editor: &mut SourceEditor, dom: &Dom) -> Result<()> {
    let written = document::parse(editor.source().as_bytes(), &mut Warnings::default())?;

    for (id, before) in written.elements() {
        for (name, value) in &dom[id].attributes {
            if before.attribute(name) != Some(value) {
                editor.set_attribute(id, name, &**value);
            }
        }
        if before.text() != dom[id].text() {
            editor.write_text(id, &str::to_owned);
        }
    }
    Ok(())
}

pub fn add_style_sheet(editor: &mut SourceEditor, css: &str) {
    editor.append(ElementId::ROOT, &format!("<style>{}</style>", escape(css)));
}

/// Gives the document the size, the crop and the background that an engine draws it with.
pub fn write_frame(
    editor: &mut SourceEditor,
    survey: TransformSurvey,
    engine: &mut Engine,
) -> Result<()> {
    let view = engine.view();
    let canvas = view.canvas_rect();
    let background = engine.background();
    let is_whole = view.shown == view.viewport.to_rect() && view.fills_canvas();

    let size = if is_whole {
        canvas.size()
    } else {
        view.viewport
    };
    if !is_whole || size != engine.playback.session.document.size.round() {
        engine.playback.scene(Time::ZERO)?;
        let to_viewport = engine
            .playback
            .session
            .styles(Time::ZERO)
            .view_box_transform();
        let scale = Affine::scale(size.width / view.viewport.width);

        if editor.attribute(ElementId::ROOT, "viewBox").is_none()
            && scale * to_viewport != Affine::IDENTITY
        {
            let shown = to_viewport
                .inverse()
                .transform_rect_bbox(view.viewport.to_rect());
            editor.set_attribute(ElementId::ROOT, "viewBox", view_box(shown));
        }
        for (attr, length) in [(Attr::Width, size.width), (Attr::Height, size.height)] {
            let in_css = survey.is_in_sheet(attr).then(|| format!("{length}px"));
            editor.set_attribute(ElementId::ROOT, attr.name(), length.to_string());
            editor.set_declaration(ElementId::ROOT, attr.name(), in_css.as_deref());
        }
    }

    let own_background = survey
        .timeline
        .first_base_style(ElementId::ROOT)
        .color(Attr::BackgroundColor);
    if !is_whole {
        let place = view.camera.transform_rect_bbox(view.shown);
        let before = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="{}">{}{}<svg {} viewBox="{}">"#,
            canvas.width(),
            canvas.height(),
            view_box(canvas),
            filled(canvas, background),
            // An inner <svg> has no background.
            filled(place, own_background),
            rect_attributes(place),
            view_box(view.shown),
        );
        editor.surround(ElementId::ROOT, before, "</svg></svg>".into());
    } else if background.alpha() > 0.0 && own_background.alpha() < 1.0 {
        let both = own_background.over(background).to_string();
        editor.set_declaration(ElementId::ROOT, "background-color", Some(&both));
    }
    Ok(())
}

fn filled(rect: Rect, color: CssColor) -> String {
    match color.alpha() > 0.0 {
        true => format!(r#"<rect {} style="fill:{color}"/>"#, rect_attributes(rect)),
        false => String::new(),
    }
}

fn view_box(rect: Rect) -> String {
    numbers(&[rect.x0, rect.y0, rect.width(), rect.height()])
}
