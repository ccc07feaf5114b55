//! The CSS cascade: from style sheets and attributes to each element's declared values, and on to
//! computed ones.

mod ancestor_filter;
mod cascade;
mod computed;
mod declaration;
mod declared;
mod descriptors;
mod edited;
mod feature_query;
mod html_defaults;
mod invalidation;
mod layer_order;
mod media;
mod percentage;
mod raw;
mod rule_certainty;
mod rule_parser;
mod selector;
mod selector_index;
mod selector_matching;
mod setting;
mod sheet;
mod sheet_loader;
mod shorthand;
mod variables;

pub use cascade::Cascade;
pub use computed::Style;
pub use declaration::{Declaration, DeclarationBlock};
pub use declared::{AttrSet, DeclaredStyle, ElementDeclarations};
pub use descriptors::keyframe_offsets;
pub use edited::EditedElements;
pub use invalidation::SelectorReach;
pub use media::Environment;
#[cfg(feature = "encode")]
pub use media::MediaFeature;
pub use percentage::PercentageBasis;
pub use raw::RawDeclaration;
pub use rule_certainty::RuleCertainty;
pub use rule_parser::{AtKeyword, RawItem, RawItemKind, parse_rules};
pub use selector_matching::{AnimatedClass, DocumentState, Interaction};
pub use setting::{Setting, WrittenAttribute};
pub use sheet::{KeyframesRule, StyleSheet};
pub use sheet_loader::load_style_sheets;
pub use shorthand::{expand, longhand_value, longhands};
pub use variables::{FROM_OUTSIDE, Variables, has_substitution, outside_name};
