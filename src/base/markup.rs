//! Writing SVG, and having usvg read it.

use std::fmt::{self, Write};

use kurbo::Rect;

use crate::base::stack;
use crate::base::syntax::Decimal;

/// Text that stays text in XML or HTML, in content and in attributes alike.
pub fn escape(text: &str) -> String {
    // XML 1.0 §2.2 has no way to write the others.
    let is_allowed = |c: &char| match c {
        '\t' | '\n' => true,
        '\u{fffe}' | '\u{ffff}' => false,
        _ => !c.is_control(),
    };

    let allowed: String = text.chars().filter(is_allowed).collect();
    quick_xml::escape::escape(allowed).into_owned()
}

/// Appends ` name="value"`.
pub fn attribute(out: &mut String, name: &str, value: impl fmt::Display) {
    let _ = write!(out, " {name}=\"{}\"", escape(&value.to_string()));
}

/// The `x`, `y`, `width` and `height` attributes of a rectangle.
pub fn rect_attributes(rect: Rect) -> String {
    let [x, y, width, height] = [rect.x0, rect.y0, rect.width(), rect.height()].map(Decimal);
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

#[cfg(feature = "convert")]
pub fn data_url(mime_type: &str, bytes: &[u8]) -> String {
    use base64::Engine;

    let data = base64::engine::general_purpose::STANDARD.encode(bytes);
    format!("data:{mime_type};base64,{data}")
}

/// Parses a document that has no text, without letting it link to anything outside itself.
pub fn parse_document(svg: &str) -> Result<usvg::Tree, usvg::Error> {
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    stack::with_room(|| usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers))
}

pub fn parse_fragment(fragment: &str) -> Option<usvg::Tree> {
    const ROOT: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1">"#;
    parse_document(&format!("{ROOT}{fragment}</svg>")).ok()
}
