//! The primitive that each filter function stands for (Filter Effects 1 §13).

use crate::base::markup::attribute;
use crate::base::syntax::Decimal;
use crate::css::value::{Adjustment, CssColor, FilterFunction};

/// A blur spreads a picture by this many standard deviations.
pub const BLUR_REACH: f64 = 3.0;

const GRAYSCALE: [[f64; 3]; 3] = [[0.213, 0.715, 0.072]; 3];
const SEPIA: [[f64; 3]; 3] = [
    [0.393, 0.769, 0.189],
    [0.349, 0.686, 0.168],
    [0.272, 0.534, 0.131],
];

pub struct EquivalentPrimitive {
    pub markup: String,
    /// How far it spreads the picture.
    pub reach: f64,
}

/// `None` for a `url()`.
pub fn equivalent_primitive(
    function: &FilterFunction,
    current_color: CssColor,
) -> Option<EquivalentPrimitive> {
    let mut attributes = String::new();
    Some(match function {
        FilterFunction::Url(_) => return None,
        FilterFunction::Adjust(adjustment, amount) => EquivalentPrimitive {
            markup: adjust(*adjustment, *amount),
            reach: 0.0,
        },
        FilterFunction::Blur(deviation) => {
            let deviation = deviation.px.max(0.0);
            attribute(&mut attributes, "stdDeviation", Decimal(deviation));

            EquivalentPrimitive {
                markup: primitive("feGaussianBlur", &attributes, ""),
                reach: BLUR_REACH * deviation,
            }
        }
        FilterFunction::DropShadow([x, y, deviation], color) => {
            let deviation = deviation.px.max(0.0);
            attribute(&mut attributes, "dx", Decimal(x.px));
            attribute(&mut attributes, "dy", Decimal(y.px));
            attribute(&mut attributes, "stdDeviation", Decimal(deviation));
            flood_attributes(&mut attributes, color.unwrap_or(current_color));

            EquivalentPrimitive {
                markup: primitive("feDropShadow", &attributes, ""),
                reach: BLUR_REACH * deviation + x.px.abs().max(y.px.abs()),
            }
        }
    })
}

pub fn flood_attributes(out: &mut String, color: CssColor) {
    attribute(out, "flood-color", color.hex());
    attribute(out, "flood-opacity", Decimal(color.alpha().into()));
}

fn adjust(adjustment: Adjustment, amount: f64) -> String {
    // An easing can overshoot what the function allows.
    let factor = amount.max(0.0);
    let share = amount.clamp(0.0, 1.0);

    match adjustment {
        Adjustment::Brightness => linear_transfer("RGB", factor, 0.0),
        Adjustment::Contrast => linear_transfer("RGB", factor, 0.5 - factor / 2.0),
        Adjustment::Invert => linear_transfer("RGB", 1.0 - 2.0 * share, share),
        Adjustment::Opacity => linear_transfer("A", share, 0.0),
        Adjustment::Grayscale => color_matrix("saturate", &Decimal(1.0 - share).to_string()),
        Adjustment::HueRotate => color_matrix("hueRotate", &Decimal(amount).to_string()),
        Adjustment::Saturate => color_matrix("matrix", &matrix_towards(GRAYSCALE, 1.0 - factor)),
        Adjustment::Sepia => color_matrix("matrix", &matrix_towards(SEPIA, share)),
    }
}

pub fn primitive(tag: &str, attributes: &str, children: &str) -> String {
    format!(r#"<{tag} color-interpolation-filters="sRGB"{attributes}>{children}</{tag}>"#)
}

fn color_matrix(kind: &str, values: &str) -> String {
    primitive(
        "feColorMatrix",
        &format!(r#" type="{kind}" values="{values}""#),
        "",
    )
}

fn linear_transfer(channels: &str, slope: f64, intercept: f64) -> String {
    let [slope, intercept] = [slope, intercept].map(Decimal);
    let function = |channel| {
        format!(r#"<feFunc{channel} type="linear" slope="{slope}" intercept="{intercept}"/>"#)
    };

    let functions: String = channels.chars().map(function).collect();
    primitive("feComponentTransfer", "", &functions)
}

/// The values of a colour matrix that is `share` of the way from the identity to `target`.
fn matrix_towards(target: [[f64; 3]; 3], share: f64) -> String {
    let mut values = String::new();
    for (row, weights) in target.into_iter().enumerate() {
        for (column, weight) in weights.into_iter().enumerate() {
            let identity = f64::from(row == column);
            values += &format!("{} ", Decimal(identity * (1.0 - share) + weight * share));
        }
        values += "0 0 ";
    }
    values + "0 0 0 1 0"
}
