//! Writing SVG for usvg to read.

use std::fmt::{self, Write};

use kurbo::Rect;

use crate::syntax::Decimal;

/// Text that stays text in XML or HTML, in content and in attributes alike.
pub fn escape(text: &str) -> String {
    let allowed = |c: &char| (!c.is_control() || matches!(c, '\t' | '\n')) && !matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.chars().filter(allowed).collect::<String>()).into_owned()
}

/// Appends ` name="value"`.
pub(super) fn attribute(out: &mut String, name: &str, value: impl fmt::Display) {
    let _ = write!(out, " {name}=\"{}\"", escape(&value.to_string()));
}

/// The `x`, `y`, `width` and `height` attributes of a rectangle.
pub(super) fn rect_attributes(rect: Rect) -> String {
    let [x, y, width, height] = [rect.x0, rect.y0, rect.width(), rect.height()].map(Decimal);
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

/// Parses a fragment that links to nothing outside itself.
pub(super) fn parse(fragment: &str, fonts: Option<&dyn usvg::FontResolver>) -> Option<usvg::Tree> {
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    resolvers.font = fonts.unwrap_or(resolvers.font);
    let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1">{fragment}</svg>"#);
    crate::stack::with_room(|| usvg::Tree::from_str(&svg, &usvg::Options::default(), &resolvers).ok())
}
