//! The one table of attributes and properties: each one's type, where it may be written, and its
//! initial value.

use super::value_type::{ListItem, TokenGrammar, ValueType};

/// Where a value may be written, and whether children inherit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Applicability {
    /// An inherited property and its presentation attribute.
    Inherited,
    /// A property that is not inherited, and its presentation attribute.
    Own,
    /// An inherited property with no attribute.
    InheritedCss,
    /// A property that is not inherited and has no attribute.
    Css,
    /// An attribute that is not a property.
    Xml,
    /// What `<animateMotion>` sets, what stands for any custom property, and the text that an event
    /// has given an element.
    Internal,
}

pub(super) struct Definition {
    pub attr: Attr,
    pub name: &'static str,
    pub value_type: ValueType,
    pub applicability: Applicability,
    pub initial: &'static str,
}

/// A row is the variant, the name, the type and the initial value.
macro_rules! attributes {
    ($($applicability:ident {
        $($variant:ident $name:literal $kind:expr, $initial:literal;)*
    })*) => {
        /// An attribute or a property that can be animated or styled.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Attr { $($($variant,)*)* }

        /// In the order of [`Attr`].
        pub(super) const TABLE: &[Definition] = {
            use ValueType::*;
            &[$($(Definition {
                attr: Attr::$variant,
                name: $name,
                value_type: $kind,
                applicability: Applicability::$applicability,
                initial: $initial,
            },)*)*]
        };
    };
}

const UNITS: ValueType = ValueType::Choice("userSpaceOnUse objectBoundingBox");
const RULE: ValueType = ValueType::Choice("nonzero evenodd");
const SPACE: ValueType = ValueType::Choice("auto sRGB linearRGB");
const CHANNEL: ValueType = ValueType::Choice("R G B A");
const BOX: ValueType = ValueType::Choice("content-box border-box fill-box stroke-box view-box");
const OPERATOR: ValueType =
    ValueType::Choice("over in out atop xor lighter arithmetic erode dilate");
const WHITE_SPACE: ValueType = ValueType::Choice(
    "normal nowrap pre pre-wrap pre-line break-spaces collapse preserve preserve-breaks",
);
const SHAPE_RENDERING: ValueType =
    ValueType::Choice("auto optimizeSpeed crispEdges geometricPrecision");
const IMAGE_RENDERING: ValueType = ValueType::Choice(
    "auto optimizeSpeed optimizeQuality smooth high-quality crisp-edges pixelated",
);
const POINTER_EVENTS: ValueType = ValueType::Choice(
    "auto bounding-box visiblePainted visibleFill visibleStroke visible painted fill stroke all \
     none",
);
const BLEND: ValueType = ValueType::Choice(
    "normal multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light \
     difference exclusion hue saturation color luminosity plus-lighter",
);
const DISPLAY: ValueType = ValueType::Choice(
    "inline none block inline-block flex inline-flex grid inline-grid contents flow-root \
     list-item run-in compact marker table inline-table table-row-group table-header-group \
     table-footer-group table-row table-column-group table-column table-cell table-caption \
     -webkit-box -webkit-inline-box -webkit-flex -webkit-inline-flex",
);

const LINE_STYLE: ValueType =
    ValueType::Choice("none auto hidden dotted dashed solid double groove ridge inset outset");

const fn choices(keywords: &'static str) -> ValueType {
    ValueType::List(ListItem::Choice(keywords))
}

const BACKGROUND_BOX: ValueType = choices("border-box padding-box content-box");
const MASK_BOX: ValueType =
    choices("border-box padding-box content-box fill-box stroke-box view-box");
const MASK_CLIP: ValueType =
    choices("border-box padding-box content-box fill-box stroke-box view-box no-clip");
const COMPOSITE: ValueType = choices("add subtract intersect exclude");
const BACKGROUND_CLIP: ValueType = choices("border-box padding-box content-box text");

const OVERFLOW: ValueType = ValueType::Choice("visible hidden scroll auto clip");
const PREFERRED_SIZE: ValueType =
    ValueType::Size("auto min-content max-content fit-content stretch -webkit-fill-available");
const FLEX_BASIS: ValueType = ValueType::Size("auto content min-content max-content fit-content");
const TEXT_ALIGN: ValueType = ValueType::Choice(
    "start end left right center justify -webkit-left -webkit-right -webkit-center",
);
const VERTICAL_ALIGN: ValueType =
    ValueType::Length("baseline sub super text-top text-bottom middle top bottom");
const DECORATION_STYLE: ValueType = ValueType::Choice("solid double dotted dashed wavy");
const TRACKS: ValueType = ValueType::Tokens(TokenGrammar::GridTracks);
const GRID_LINE: ValueType = ValueType::Tokens(TokenGrammar::GridLine);
const COUNTERS: ValueType = ValueType::Tokens(TokenGrammar::Counters);

attributes! {
    // These come first, because other values are computed from them.
    Inherited {
        FontSize "font-size" FontSize, "16";
        Color "color" Color, "black";
        FontFamily "font-family" Text, "serif";
        FontStretch "font-stretch" Text, "normal";
        FontStyle "font-style" Text, "normal";
        FontWeight "font-weight" FontWeight, "400";
    }
    InheritedCss {
        LineHeight "line-height" LineHeight, "normal";
    }
    Inherited {
        ClipRule "clip-rule" RULE, "nonzero";
        ColorInterpolation "color-interpolation" SPACE, "sRGB";
        ColorInterpolationFilters "color-interpolation-filters" SPACE, "linearRGB";
        ColorRendering "color-rendering" Text, "auto";
        Cursor "cursor" Text, "auto";
        Direction "direction" Choice("ltr rtl"), "ltr";
        DominantBaseline "dominant-baseline" Text, "auto";
        Fill "fill" Paint, "black";
        FillOpacity "fill-opacity" Fraction, "1";
        FillRule "fill-rule" RULE, "nonzero";
        FontSizeAdjust "font-size-adjust" Text, "none";
        FontVariant "font-variant" Text, "normal";
        GlyphOrientationHorizontal "glyph-orientation-horizontal" Text, "0";
        GlyphOrientationVertical "glyph-orientation-vertical" Text, "auto";
        ImageRendering "image-rendering" IMAGE_RENDERING, "auto";
        Kerning "kerning" Length("auto"), "auto";
        LetterSpacing "letter-spacing" Length("normal"), "0";
        MarkerEnd "marker-end" Reference, "none";
        MarkerMid "marker-mid" Reference, "none";
        MarkerStart "marker-start" Reference, "none";
        PaintOrder "paint-order" PaintOrder, "normal";
        PointerEvents "pointer-events" POINTER_EVENTS, "auto";
        ShapeRendering "shape-rendering" SHAPE_RENDERING, "auto";
        Stroke "stroke" Paint, "none";
        StrokeDasharray "stroke-dasharray" Dashes, "none";
        StrokeDashoffset "stroke-dashoffset" Length(""), "0";
        StrokeLinecap "stroke-linecap" Choice("butt round square"), "butt";
        StrokeLinejoin "stroke-linejoin" Choice("miter round bevel"), "miter";
        StrokeMiterlimit "stroke-miterlimit" Number, "4";
        StrokeOpacity "stroke-opacity" Fraction, "1";
        StrokeWidth "stroke-width" Size(""), "1";
        TextAnchor "text-anchor" Choice("start middle end"), "start";
        TextRendering "text-rendering" Text, "auto";
        Visibility "visibility" Choice("visible hidden collapse"), "visible";
        WordSpacing "word-spacing" Length("normal"), "0";
        WritingMode "writing-mode" Text, "horizontal-tb";
    }
    InheritedCss {
        FontFeatureSettings "font-feature-settings" Text, "normal";
        FontKerning "font-kerning" Choice("auto normal none"), "auto";
        FontSynthesis "font-synthesis" Text, "weight style";
        FontSynthesisStyle "font-synthesis-style" Choice("auto none"), "auto";
        FontSynthesisWeight "font-synthesis-weight" Choice("auto none"), "auto";
        FontVariantLigatures "font-variant-ligatures" Text, "normal";
        FontVariantNumeric "font-variant-numeric" Text, "normal";
        FontVariationSettings "font-variation-settings" Text, "normal";
        TextOrientation "text-orientation" Choice("mixed upright sideways"), "mixed";
        TextShadow "text-shadow" List(ListItem::TextShadow), "none";
        TextTransform "text-transform" Choice("none uppercase lowercase capitalize"), "none";
        WhiteSpace "white-space" WHITE_SPACE, "normal";
    }
    Own {
        AlignmentBaseline "alignment-baseline" Text, "auto";
        BackfaceVisibility "backface-visibility" Choice("visible hidden"), "visible";
        BaselineShift "baseline-shift" Length("baseline sub super"), "baseline";
        Clip "clip" Text, "auto";
        ClipPath "clip-path" Shape, "none";
        Display "display" DISPLAY, "inline";
        Filter "filter" Filter, "none";
        FloodColor "flood-color" Color, "black";
        FloodOpacity "flood-opacity" Fraction, "1";
        LightingColor "lighting-color" Color, "white";
        Mask "mask" List(ListItem::Image), "none";
        MaskType "mask-type" Choice("luminance alpha"), "luminance";
        Opacity "opacity" Fraction, "1";
        Overflow "overflow" OVERFLOW, "visible";
        Perspective "perspective" Size("none"), "none";
        PerspectiveOrigin "perspective-origin" Position, "50% 50%";
        StopColor "stop-color" Color, "black";
        StopOpacity "stop-opacity" Fraction, "1";
        TextDecoration "text-decoration" Text, "none";
        Transform "transform" Transform, "none";
        TransformOrigin "transform-origin" Position, "0 0";
        TransformStyle "transform-style" Choice("flat preserve-3d"), "flat";
        UnicodeBidi "unicode-bidi" Text, "normal";
        VectorEffect "vector-effect" Choice("none non-scaling-stroke"), "none";
        Cx "cx" Length(""), "0";
        Cy "cy" Length(""), "0";
        D "d" Path, "none";
        Height "height" PREFERRED_SIZE, "auto";
        R "r" Size(""), "0";
        Rx "rx" Size("auto"), "auto";
        Ry "ry" Size("auto"), "auto";
        Width "width" PREFERRED_SIZE, "auto";
        X "x" Length(""), "0";
        Y "y" Length(""), "0";
    }
    Css {
        BackgroundAttachment "background-attachment" choices("scroll fixed local"), "scroll";
        BackgroundClip "background-clip" BACKGROUND_CLIP, "border-box";
        BackgroundColor "background-color" Color, "transparent";
        BackgroundImage "background-image" List(ListItem::Image), "none";
        BackgroundOrigin "background-origin" BACKGROUND_BOX, "padding-box";
        BackgroundPosition "background-position" List(ListItem::Position), "0% 0%";
        BackgroundRepeat "background-repeat" List(ListItem::Repeat), "repeat";
        BackgroundSize "background-size" List(ListItem::Size), "auto";
        Isolation "isolation" Choice("auto isolate"), "auto";
        MaskClip "mask-clip" MASK_CLIP, "border-box";
        MaskComposite "mask-composite" COMPOSITE, "add";
        MaskMode "mask-mode" choices("match-source alpha luminance"), "match-source";
        MaskOrigin "mask-origin" MASK_BOX, "border-box";
        MaskPosition "mask-position" List(ListItem::Position), "0% 0%";
        MaskRepeat "mask-repeat" List(ListItem::Repeat), "repeat";
        MaskSize "mask-size" List(ListItem::Size), "auto";
        MixBlendMode "mix-blend-mode" BLEND, "normal";
        OffsetAnchor "offset-anchor" Position, "auto";
        OffsetDistance "offset-distance" Length(""), "0";
        OffsetPath "offset-path" Shape, "none";
        OffsetRotate "offset-rotate" OffsetRotate, "auto";
        OutlineColor "outline-color" Color, "currentColor";
        OutlineOffset "outline-offset" Length(""), "0";
        OutlineStyle "outline-style" LINE_STYLE, "none";
        OutlineWidth "outline-width" LineWidth, "medium";
        Positioning "position" Choice("static relative absolute fixed sticky"), "static";
        Rotate "rotate" Individual, "none";
        Scale "scale" Individual, "none";
        TransformBox "transform-box" BOX, "view-box";
        Translate "translate" Individual, "none";
    }
    // These are for CSS boxes. `Attr::is_for_boxes` names the first and the last.
    InheritedCss {
        BorderCollapse "border-collapse" Choice("separate collapse"), "separate";
        BorderSpacing "border-spacing" SizePair, "0";
        CaptionSide "caption-side" Choice("top bottom"), "top";
        ListStylePosition "list-style-position" Choice("outside inside"), "outside";
        ListStyleType "list-style-type" Tokens(TokenGrammar::CounterStyle), "disc";
        OverflowWrap "overflow-wrap" Choice("normal break-word anywhere"), "normal";
        TabSize "tab-size" Number, "8";
        TextAlign "text-align" TEXT_ALIGN, "start";
        TextFillColor "text-fill-color" Color, "currentColor";
        TextIndent "text-indent" Length(""), "0";
        TextStrokeColor "text-stroke-color" Color, "currentColor";
        TextStrokeWidth "text-stroke-width" LineWidth, "0";
        TextUnderlineOffset "text-underline-offset" Length("auto"), "auto";
        TextWrapMode "text-wrap-mode" Choice("wrap nowrap"), "wrap";
        TextWrapStyle "text-wrap-style" Choice("auto balance pretty stable"), "auto";
        WordBreak "word-break" Choice("normal break-all keep-all break-word"), "normal";
    }
    Css {
        AlignContent "align-content" Alignment, "normal";
        AlignItems "align-items" Alignment, "normal";
        AlignSelf "align-self" Alignment, "auto";
        AspectRatio "aspect-ratio" Tokens(TokenGrammar::Ratio), "auto";
        BackdropFilter "backdrop-filter" Filter, "none";
        BorderBottomColor "border-bottom-color" Color, "currentColor";
        BorderBottomLeftRadius "border-bottom-left-radius" SizePair, "0";
        BorderBottomRightRadius "border-bottom-right-radius" SizePair, "0";
        BorderBottomStyle "border-bottom-style" LINE_STYLE, "none";
        BorderBottomWidth "border-bottom-width" LineWidth, "medium";
        BorderLeftColor "border-left-color" Color, "currentColor";
        BorderLeftStyle "border-left-style" LINE_STYLE, "none";
        BorderLeftWidth "border-left-width" LineWidth, "medium";
        BorderRightColor "border-right-color" Color, "currentColor";
        BorderRightStyle "border-right-style" LINE_STYLE, "none";
        BorderRightWidth "border-right-width" LineWidth, "medium";
        BorderTopColor "border-top-color" Color, "currentColor";
        BorderTopLeftRadius "border-top-left-radius" SizePair, "0";
        BorderTopRightRadius "border-top-right-radius" SizePair, "0";
        BorderTopStyle "border-top-style" LINE_STYLE, "none";
        BorderTopWidth "border-top-width" LineWidth, "medium";
        Bottom "bottom" Length("auto"), "auto";
        BoxShadow "box-shadow" List(ListItem::BoxShadow), "none";
        BoxSizing "box-sizing" Choice("content-box border-box"), "content-box";
        Clear "clear" Choice("none left right both"), "none";
        ColumnGap "column-gap" Size("normal"), "normal";
        Content "content" Tokens(TokenGrammar::Content), "normal";
        CounterIncrement "counter-increment" COUNTERS, "none";
        CounterReset "counter-reset" COUNTERS, "none";
        CounterSet "counter-set" COUNTERS, "none";
        FlexBasis "flex-basis" FLEX_BASIS, "auto";
        FlexDirection "flex-direction" Choice("row row-reverse column column-reverse"), "row";
        FlexGrow "flex-grow" Number, "0";
        FlexShrink "flex-shrink" Number, "1";
        FlexWrap "flex-wrap" Choice("nowrap wrap wrap-reverse"), "nowrap";
        Float "float" Choice("none left right"), "none";
        GridAutoColumns "grid-auto-columns" TRACKS, "auto";
        GridAutoFlow "grid-auto-flow" Text, "row";
        GridAutoRows "grid-auto-rows" TRACKS, "auto";
        GridColumnEnd "grid-column-end" GRID_LINE, "auto";
        GridColumnStart "grid-column-start" GRID_LINE, "auto";
        GridRowEnd "grid-row-end" GRID_LINE, "auto";
        GridRowStart "grid-row-start" GRID_LINE, "auto";
        GridTemplateAreas "grid-template-areas" Tokens(TokenGrammar::GridAreas), "none";
        GridTemplateColumns "grid-template-columns" TRACKS, "none";
        GridTemplateRows "grid-template-rows" TRACKS, "none";
        JustifyContent "justify-content" Alignment, "normal";
        JustifyItems "justify-items" Alignment, "normal";
        JustifySelf "justify-self" Alignment, "auto";
        Left "left" Length("auto"), "auto";
        LineClamp "line-clamp" IntegerOr("none"), "none";
        MarginBottom "margin-bottom" Length("auto"), "0";
        MarginLeft "margin-left" Length("auto"), "0";
        MarginRight "margin-right" Length("auto"), "0";
        MarginTop "margin-top" Length("auto"), "0";
        MaxHeight "max-height" Size("none"), "none";
        MaxWidth "max-width" Size("none"), "none";
        MinHeight "min-height" Size("auto"), "auto";
        MinWidth "min-width" Size("auto"), "auto";
        ObjectFit "object-fit" Choice("fill contain cover none scale-down"), "fill";
        ObjectPosition "object-position" Position, "50% 50%";
        OverflowX "overflow-x" OVERFLOW, "visible";
        PaddingBottom "padding-bottom" Size(""), "0";
        PaddingLeft "padding-left" Size(""), "0";
        PaddingRight "padding-right" Size(""), "0";
        PaddingTop "padding-top" Size(""), "0";
        Right "right" Length("auto"), "auto";
        RowGap "row-gap" Size("normal"), "normal";
        TableLayout "table-layout" Choice("auto fixed"), "auto";
        TextDecorationColor "text-decoration-color" Color, "currentColor";
        TextDecorationStyle "text-decoration-style" DECORATION_STYLE, "solid";
        TextDecorationThickness "text-decoration-thickness" Size("auto from-font"), "auto";
        TextOverflow "text-overflow" Choice("clip ellipsis"), "clip";
        Top "top" Length("auto"), "auto";
        VerticalAlign "vertical-align" VERTICAL_ALIGN, "baseline";
        WillChange "will-change" Text, "auto";
        ZIndex "z-index" IntegerOr("auto"), "auto";
        ItemOrder "order" Integer, "0";
    }
    Xml {
        Amplitude "amplitude" Number, "1";
        Azimuth "azimuth" Number, "0";
        BaseFrequency "baseFrequency" Pair, "0";
        Bias "bias" Number, "0";
        Class "class" Text, "";
        ClipPathUnits "clipPathUnits" UNITS, "userSpaceOnUse";
        DiffuseConstant "diffuseConstant" Number, "1";
        DisplacementScale "scale" Number, "0";
        Divisor "divisor" Number, "1";
        Dx "dx" Number, "0";
        Dy "dy" Number, "0";
        EdgeMode "edgeMode" Choice("duplicate wrap none"), "duplicate";
        Elevation "elevation" Number, "0";
        Exponent "exponent" Number, "1";
        FilterUnits "filterUnits" UNITS, "objectBoundingBox";
        Fr "fr" Size(""), "0";
        Fx "fx" Length(""), "50%";
        Fy "fy" Length(""), "50%";
        GradientUnits "gradientUnits" UNITS, "objectBoundingBox";
        Href "href" Text, "";
        In "in" Text, "";
        In2 "in2" Text, "";
        Intercept "intercept" Number, "0";
        K1 "k1" Number, "0";
        K2 "k2" Number, "0";
        K3 "k3" Number, "0";
        K4 "k4" Number, "0";
        KernelMatrix "kernelMatrix" Numbers, "";
        KernelUnitLength "kernelUnitLength" Pair, "1";
        LengthAdjust "lengthAdjust" Choice("spacing spacingAndGlyphs"), "spacing";
        LimitingConeAngle "limitingConeAngle" Number, "0";
        MarkerHeight "markerHeight" Size(""), "3";
        MarkerUnits "markerUnits" Choice("strokeWidth userSpaceOnUse"), "strokeWidth";
        MarkerWidth "markerWidth" Size(""), "3";
        MaskContentUnits "maskContentUnits" UNITS, "userSpaceOnUse";
        MaskUnits "maskUnits" UNITS, "objectBoundingBox";
        Method "method" Choice("align stretch"), "align";
        Mode "mode" BLEND, "normal";
        NumOctaves "numOctaves" Integer, "1";
        Offset "offset" Fraction, "0";
        Operator "operator" OPERATOR, "over";
        Order "order" IntegerPair, "3";
        Orient "orient" Orient, "0";
        PathLength "pathLength" Number, "0";
        PatternContentUnits "patternContentUnits" UNITS, "userSpaceOnUse";
        PatternUnits "patternUnits" UNITS, "objectBoundingBox";
        Points "points" Points, "";
        PointsAtX "pointsAtX" Number, "0";
        PointsAtY "pointsAtY" Number, "0";
        PointsAtZ "pointsAtZ" Number, "0";
        PreserveAlpha "preserveAlpha" Choice("false true"), "false";
        PreserveAspectRatio "preserveAspectRatio" Text, "xMidYMid meet";
        PrimitiveUnits "primitiveUnits" UNITS, "userSpaceOnUse";
        Radius "radius" Pair, "0";
        RefX "refX" Length(""), "0";
        RefY "refY" Length(""), "0";
        Result "result" Text, "";
        Seed "seed" Number, "0";
        Side "side" Choice("left right"), "left";
        Slope "slope" Number, "1";
        Spacing "spacing" Choice("auto exact"), "exact";
        SpecularConstant "specularConstant" Number, "1";
        SpecularExponent "specularExponent" Number, "1";
        SpreadMethod "spreadMethod" Choice("pad reflect repeat"), "pad";
        StartOffset "startOffset" Length(""), "0";
        StdDeviation "stdDeviation" Pair, "0";
        StitchTiles "stitchTiles" Choice("noStitch stitch"), "noStitch";
        SurfaceScale "surfaceScale" Number, "1";
        TableValues "tableValues" Numbers, "";
        Target "target" Text, "";
        TargetX "targetX" Integer, "0";
        TargetY "targetY" Integer, "0";
        TextDx "dx" Lengths, "";
        TextDy "dy" Lengths, "";
        TextLength "textLength" Size(""), "0";
        TextRotate "rotate" Numbers, "";
        TextX "x" Lengths, "0";
        TextY "y" Lengths, "0";
        Type "type" Text, "";
        Values "values" Numbers, "";
        ViewBox "viewBox" ViewBox, "none";
        X1 "x1" Length(""), "0";
        X2 "x2" Length(""), "0";
        XChannelSelector "xChannelSelector" CHANNEL, "A";
        Y1 "y1" Length(""), "0";
        Y2 "y2" Length(""), "0";
        YChannelSelector "yChannelSelector" CHANNEL, "A";
        Z "z" Number, "0";
    }
    Internal {
        Motion "motion" Transform, "none";
        Custom "--" Text, "";
        Characters "characters" Choice("none"), "none";
    }
}
