//! Puts a page of HTML into an SVG document, as the content of a `<foreignObject>`.

use html5ever::tendril::TendrilSink;
use html5ever::{Attribute, ParseOpts, QualName};
use markup5ever_rcdom::{Handle, NodeData, RcDom};

use crate::base::markup::{attribute, escape};

const START: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"><foreignObject width="100%" height="100%">"#;
const END: &str = "</foreignObject></svg>";

enum Pending {
    Node(Handle),
    EndTag(String),
}

/// For an `<html>` element that is XML already.
pub fn wrap_xhtml(element: &str) -> String {
    format!("{START}{element}{END}")
}

/// For a page in HTML's own syntax.
pub fn wrap_html(text: &str) -> String {
    let mut options = ParseOpts::default();
    options.tree_builder.scripting_enabled = false;
    let dom = html5ever::parse_document(RcDom::default(), options).one(text);

    let mut xml = String::from(START);
    let mut pending = vec![Pending::Node(dom.document.clone())];

    while let Some(next) = pending.pop() {
        let node = match next {
            Pending::Node(node) => node,
            Pending::EndTag(tag) => {
                xml += &tag;
                continue;
            }
        };

        match &node.data {
            NodeData::Text { contents } => xml += &escape(&contents.borrow()),
            NodeData::Element { name, attrs, .. } => {
                write_start_tag(&mut xml, name, &attrs.borrow());
                pending.push(Pending::EndTag(format!("</{}>", xml_name(&name.local))));
            }
            _ => {}
        }
        pending.extend(
            node.children
                .borrow()
                .iter()
                .rev()
                .cloned()
                .map(Pending::Node),
        );
    }
    xml + END
}

fn write_start_tag(xml: &mut String, name: &QualName, attributes: &[Attribute]) {
    *xml += &format!("<{}", xml_name(&name.local));
    attribute(xml, "xmlns", &name.ns);

    for Attribute { name, value } in attributes {
        let local = xml_name(&name.local);
        match name.prefix.as_deref() {
            Some(prefix @ ("xlink" | "xml")) => attribute(xml, &format!("{prefix}:{local}"), value),
            None if local != "xmlns" => attribute(xml, &local, value),
            _ => {}
        }
    }
    xml.push('>');
}

/// HTML allows names that XML does not. None of those means anything to a picture.
fn xml_name(name: &str) -> String {
    name.replace(
        |c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_' | '.'),
        "_",
    )
}
