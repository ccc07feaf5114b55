//! The names of the elements that svgplay treats in a way of their own.

use strum::{Display, EnumString, IntoStaticStr, VariantNames};

/// The name of an SVG element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, IntoStaticStr, VariantNames)]
#[strum(serialize_all = "camelCase")]
pub enum Tag {
    A,
    Animate,
    AnimateColor,
    AnimateMotion,
    AnimateTransform,
    Circle,
    ClipPath,
    Defs,
    Discard,
    Ellipse,
    FeBlend,
    FeColorMatrix,
    FeComponentTransfer,
    FeComposite,
    FeConvolveMatrix,
    FeDiffuseLighting,
    FeDisplacementMap,
    FeDistantLight,
    FeDropShadow,
    FeFlood,
    FeFuncA,
    FeFuncB,
    FeFuncG,
    FeFuncR,
    FeGaussianBlur,
    FeImage,
    FeMerge,
    FeMergeNode,
    FeMorphology,
    FeOffset,
    FePointLight,
    FeSpecularLighting,
    FeSpotLight,
    FeTile,
    FeTurbulence,
    Filter,
    ForeignObject,
    G,
    Image,
    Line,
    LinearGradient,
    Marker,
    Mask,
    Mpath,
    Path,
    Pattern,
    Polygon,
    Polyline,
    RadialGradient,
    Rect,
    Script,
    Set,
    Stop,
    Style,
    Svg,
    Switch,
    Symbol,
    Text,
    TextPath,
    Tref,
    Tspan,
    Use,
    View,
    /// Any other name in SVG's namespace.
    Unknown,
    /// Any element of another namespace, such as HTML's.
    #[strum(serialize = "")]
    Foreign,
}

/// The name of an HTML element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum HtmlTag {
    A,
    Area,
    Audio,
    Base,
    Bdo,
    Body,
    Br,
    Canvas,
    Col,
    Details,
    Dialog,
    Embed,
    Font,
    H1,
    H2,
    H3,
    H4,
    H5,
    H6,
    Hr,
    Iframe,
    Img,
    Input,
    Li,
    Link,
    Meta,
    Meter,
    Object,
    Ol,
    P,
    Progress,
    Q,
    Script,
    Select,
    Source,
    Style,
    Summary,
    Table,
    Tbody,
    Td,
    Textarea,
    Tfoot,
    Th,
    Thead,
    Title,
    Tr,
    Track,
    Ul,
    Video,
    Wbr,
    /// Any other name, or an element of another namespace.
    Other,
}

impl Tag {
    /// Whether this is one of SMIL's elements, which have a `begin`.
    pub fn is_timed(self) -> bool {
        self.is_animate() || matches!(self, Self::Set | Self::Discard)
    }

    /// Whether the element is drawn only as a part of others that refer to it by URL.
    pub fn is_resource(self) -> bool {
        matches!(
            self,
            Self::LinearGradient
                | Self::RadialGradient
                | Self::Pattern
                | Self::ClipPath
                | Self::Mask
                | Self::Marker
                | Self::Filter
        )
    }

    /// Whether this is `<animate>` or one of the three whose names start so.
    pub fn is_animate(self) -> bool {
        matches!(
            self,
            Self::Animate | Self::AnimateColor | Self::AnimateMotion | Self::AnimateTransform
        )
    }

    /// Whether this is a filter primitive, or one of the elements that go inside one.
    pub fn is_part_of_filter(self) -> bool {
        <&str>::from(self).starts_with("fe")
    }
}
