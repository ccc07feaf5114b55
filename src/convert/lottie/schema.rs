//! The parts of a Lottie file, with the specification's titles for names.

use serde::{Serialize, Serializer};

/// What is written without a fraction if it has none.
#[derive(Clone, Copy, PartialEq)]
pub struct JsonNumber(pub f64);

impl Serialize for JsonNumber {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as i64;
        match whole as f64 == self.0 || !self.0.is_finite() {
            true => serializer.serialize_i64(whole),
            false => serializer.serialize_f64(self.0),
        }
    }
}

#[derive(Serialize)]
pub struct LottieAnimation {
    /// The version of the first exporter, by which players choose how to read a file.
    #[serde(rename = "v")]
    pub exporter_version: &'static str,
    #[serde(rename = "nm", skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(rename = "fr")]
    pub frame_rate: JsonNumber,
    #[serde(rename = "ip")]
    pub in_point: JsonNumber,
    #[serde(rename = "op")]
    pub out_point: JsonNumber,
    #[serde(flatten)]
    pub size: LottieSize,
    pub assets: Vec<LottieAsset>,
    /// Top first.
    pub layers: Vec<LottieLayer>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub markers: Vec<LottieMarker>,
}

#[derive(Clone, Copy, Serialize)]
pub struct LottieSize {
    #[serde(rename = "w")]
    pub width: u32,
    #[serde(rename = "h")]
    pub height: u32,
}

#[derive(Serialize)]
pub struct LottieMarker {
    #[serde(rename = "cm")]
    pub comment: &'static str,
    #[serde(rename = "tm")]
    pub time: JsonNumber,
    #[serde(rename = "dr")]
    pub duration: JsonNumber,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum LottieAsset {
    Precomposition {
        id: String,
        layers: Vec<LottieLayer>,
    },
    Image {
        id: String,
        #[serde(flatten)]
        size: LottieSize,
        #[serde(rename = "u")]
        folder: &'static str,
        #[serde(rename = "p")]
        url: String,
        #[serde(rename = "e")]
        is_embedded: u8,
    },
}

#[derive(Serialize)]
pub struct LottieLayer {
    #[serde(rename = "ty")]
    pub type_number: u8,
    #[serde(rename = "ind")]
    pub index: usize,
    #[serde(rename = "nm", skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<usize>,
    #[serde(rename = "ip")]
    pub in_point: JsonNumber,
    #[serde(rename = "op")]
    pub out_point: JsonNumber,
    #[serde(rename = "st")]
    pub start_time: u8,
    #[serde(rename = "ks")]
    pub transform: LottieTransform,
    #[serde(rename = "bm", skip_serializing_if = "Option::is_none")]
    pub blend_mode: Option<u8>,
    #[serde(rename = "tt", skip_serializing_if = "Option::is_none")]
    pub matte_mode: Option<u8>,
    #[serde(rename = "tp", skip_serializing_if = "Option::is_none")]
    pub matte_parent: Option<usize>,
    /// Older players know a matte by this, and take it for the next layer's.
    #[serde(rename = "td", skip_serializing_if = "Option::is_none")]
    pub is_matte: Option<u8>,
    #[serde(flatten)]
    pub content: LayerContent,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum LayerContent {
    Precomposition {
        #[serde(rename = "refId")]
        asset: String,
        #[serde(flatten)]
        size: LottieSize,
    },
    Image {
        #[serde(rename = "refId")]
        asset: String,
    },
    Null {},
    Shapes {
        /// Top first.
        shapes: Vec<GraphicElement>,
    },
}

impl LayerContent {
    pub fn type_number(&self) -> u8 {
        match self {
            Self::Precomposition { .. } => 0,
            Self::Image { .. } => 2,
            Self::Null {} => 3,
            Self::Shapes { .. } => 4,
        }
    }
}

#[derive(Serialize)]
#[serde(tag = "ty")]
pub enum GraphicElement {
    #[serde(rename = "gr")]
    Group {
        #[serde(rename = "nm", skip_serializing_if = "Option::is_none")]
        name: Option<String>,
        /// Paths, then their styles or else groups, top first, and last a transform.
        #[serde(rename = "it")]
        items: Vec<GraphicElement>,
    },
    #[serde(rename = "tr")]
    Transform(Box<LottieTransform>),
    #[serde(rename = "sh")]
    Path {
        #[serde(rename = "ks")]
        shape: LottieProperty,
    },
    #[serde(rename = "fl")]
    Fill(Box<LottieStyle>),
    #[serde(rename = "gf")]
    GradientFill(Box<LottieStyle>),
    #[serde(rename = "st")]
    Stroke(Box<LottieStyle>),
    #[serde(rename = "gs")]
    GradientStroke(Box<LottieStyle>),
}

#[derive(Serialize)]
pub struct LottieStyle {
    #[serde(rename = "o")]
    pub opacity: LottieProperty,
    #[serde(flatten)]
    pub paint: LottiePaint,
    #[serde(flatten)]
    pub area: StyledArea,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum LottiePaint {
    Solid {
        #[serde(rename = "c")]
        color: LottieProperty,
    },
    Gradient(Box<LottieGradient>),
}

#[derive(Serialize)]
pub struct LottieGradient {
    #[serde(rename = "t")]
    pub type_number: u8,
    #[serde(rename = "g")]
    pub colors: GradientColors,
    #[serde(rename = "s")]
    pub start: LottieProperty,
    #[serde(rename = "e")]
    pub end: LottieProperty,
    #[serde(rename = "h", skip_serializing_if = "Option::is_none")]
    pub highlight_length: Option<LottieProperty>,
    #[serde(rename = "a", skip_serializing_if = "Option::is_none")]
    pub highlight_angle: Option<LottieProperty>,
}

#[derive(Serialize)]
pub struct GradientColors {
    #[serde(rename = "p")]
    pub count: usize,
    /// The offset and the colour of each, and then perhaps the offset and the alpha of each.
    #[serde(rename = "k")]
    pub stops: LottieProperty,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum StyledArea {
    Fill {
        #[serde(rename = "r")]
        rule: u8,
    },
    Stroke {
        #[serde(rename = "w")]
        width: LottieProperty,
        #[serde(rename = "lc")]
        line_cap: u8,
        #[serde(rename = "lj")]
        line_join: u8,
        #[serde(rename = "ml")]
        miter_limit: JsonNumber,
        #[serde(rename = "ml2", skip_serializing_if = "Option::is_none")]
        moving_miter_limit: Option<LottieProperty>,
        #[serde(rename = "d", skip_serializing_if = "Vec::is_empty")]
        dashes: Vec<LottieDash>,
    },
}

#[derive(Serialize)]
pub struct LottieDash {
    #[serde(rename = "n")]
    pub dash_type: char,
    /// lottie-web fails unless each has its own.
    #[serde(rename = "nm")]
    pub name: String,
    #[serde(rename = "v")]
    pub length: LottieProperty,
}

/// Some players need all but the skew to be there.
#[derive(PartialEq, Serialize)]
pub struct LottieTransform {
    #[serde(rename = "a")]
    pub anchor: LottieProperty,
    #[serde(rename = "p")]
    pub position: LottiePosition,
    #[serde(rename = "s")]
    pub scale: LottieProperty,
    #[serde(rename = "r")]
    pub rotation: LottieProperty,
    #[serde(rename = "o")]
    pub opacity: LottieProperty,
    #[serde(rename = "sk", skip_serializing_if = "Option::is_none")]
    pub skew: Option<LottieProperty>,
    #[serde(rename = "sa", skip_serializing_if = "Option::is_none")]
    pub skew_axis: Option<LottieProperty>,
}

#[derive(PartialEq, Serialize)]
#[serde(untagged)]
pub enum LottiePosition {
    Joint(LottieProperty),
    Split {
        #[serde(rename = "s")]
        is_split: bool,
        x: LottieProperty,
        y: LottieProperty,
    },
}

#[derive(PartialEq, Serialize)]
pub struct LottieProperty {
    #[serde(rename = "a")]
    pub is_animated: u8,
    #[serde(rename = "k")]
    pub value: LottieValue,
}

#[derive(PartialEq, Serialize)]
#[serde(untagged)]
pub enum LottieValue {
    Scalar(JsonNumber),
    Vector(Vec<JsonNumber>),
    Bezier(Box<LottieBezier>),
    /// A keyframe has a scalar or a path as a list of one.
    Listed(Box<[LottieValue; 1]>),
    Keyframes(Vec<LottieKeyframe>),
}

#[derive(PartialEq, Serialize)]
pub struct LottieBezier {
    #[serde(rename = "c")]
    pub is_closed: bool,
    #[serde(rename = "v")]
    pub vertices: Vec<[JsonNumber; 2]>,
    /// Both are measured from their vertices.
    #[serde(rename = "i")]
    pub in_tangents: Vec<[JsonNumber; 2]>,
    #[serde(rename = "o")]
    pub out_tangents: Vec<[JsonNumber; 2]>,
}

#[derive(PartialEq, Serialize)]
pub struct LottieKeyframe {
    #[serde(rename = "t")]
    pub time: JsonNumber,
    #[serde(rename = "s")]
    pub value: LottieValue,
    #[serde(flatten)]
    pub easing: LottieEasing,
}

#[derive(PartialEq, Serialize)]
#[serde(untagged)]
pub enum LottieEasing {
    Hold {
        #[serde(rename = "h")]
        holds: u8,
    },
    Bezier {
        #[serde(rename = "o")]
        out_tangent: EasingHandle,
        #[serde(rename = "i")]
        in_tangent: EasingHandle,
    },
}

#[derive(PartialEq, Serialize)]
pub struct EasingHandle {
    pub x: JsonNumber,
    pub y: JsonNumber,
}
