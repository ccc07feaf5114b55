//! The filters of `backdrop-filter` (Filter Effects 2 §2).

use std::sync::Arc;

use kurbo::{Rect, Size};

use crate::base::syntax::{Decimal, joined};
use crate::css::style::Style;
use crate::css::value::{Attr, FilterFunction, Value};
use crate::document::Tag;
use crate::scene::resolve::filter::{filter_element, parse_filter};
use crate::scene::resolve::filter_functions::{BLUR_REACH, equivalent_primitive, primitive};
use crate::scene::resolve::scope::Scope;
use crate::scene::tree::{Content, Filter};

/// The filters of a `backdrop-filter`. They read only what is inside `area`.
pub fn backdrop_filters(
    scope: &Scope,
    style: &Style,
    area: Rect,
    viewport: Size,
) -> Vec<Arc<Filter>> {
    let Value::Filters(functions) = style.get(Attr::BackdropFilter) else {
        return Vec::new();
    };

    let resolve = |function: &FilterFunction| match function {
        FilterFunction::Url(url) => {
            let element = scope.find_resource(url, &[Tag::Filter])?;
            filter_element(scope, element, &Content::boxed(area, false, None), viewport)
        }
        FilterFunction::Blur(deviation) => parse_filter(
            scope,
            area,
            None,
            blur_within_region(deviation.px.max(0.0), area),
            0,
        ),
        _ => {
            let primitive = equivalent_primitive(function, style.color(Attr::Color))?;
            parse_filter(scope, area, None, primitive.markup, 0)
        }
    };
    functions.iter().filter_map(resolve).map(Arc::new).collect()
}

/// The primitives of a blur that does not fade towards the edges of its region, as that of a
/// backdrop must not. Browsers mirror the picture there, which no primitive does. This divides
/// instead by how much of the blur falls inside the region.
fn blur_within_region(deviation: f64, region: Rect) -> String {
    const TABLE_STEPS: u32 = 64;

    // The least falls inside at a corner. An image cannot hold the reciprocal, which is over 1, so
    // it holds that times `floor`, which is a whole number of levels.
    let least_along = |side: f64| (side / (BLUR_REACH * deviation)).min(0.5);
    let least = least_along(region.width()) * least_along(region.height());
    let floor = (least * 255.0).floor().max(1.0) / 255.0;
    let reciprocals = (0..=TABLE_STEPS).map(|step| {
        let inside = f64::from(step) / f64::from(TABLE_STEPS);
        // Rounding must not let anything show through what was opaque.
        let allowance = if step == TABLE_STEPS {
            0.0
        } else {
            2.0 / 255.0
        };
        Decimal((floor / inside + allowance).min(1.0))
    });

    let [deviation, gain] = [deviation, floor.recip()].map(Decimal);
    let table = joined(reciprocals, " ");
    let reciprocal = format!(r#"<feFuncA type="table" tableValues="{table}"/>"#);
    let opaque = r#"<feFuncA type="linear" slope="0" intercept="1"/>"#;
    [
        primitive(
            "feGaussianBlur",
            &format!(r#" stdDeviation="{deviation}" result="blur""#),
            "",
        ),
        primitive("feFlood", "", ""),
        primitive(
            "feGaussianBlur",
            &format!(r#" stdDeviation="{deviation}""#),
            "",
        ),
        primitive("feComponentTransfer", "", &reciprocal),
        primitive(
            "feComposite",
            &format!(r#" in2="blur" operator="arithmetic" k1="{gain}" result="alpha""#),
            "",
        ),
        primitive("feComponentTransfer", r#" in="blur""#, opaque),
        primitive("feComposite", r#" in2="alpha" operator="in""#, ""),
    ]
    .concat()
}
