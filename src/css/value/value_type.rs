//! The types that attributes and properties have.

/// How a value is parsed, and so how it animates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueType {
    /// Any text. It animates discretely.
    Text,
    /// Any of the listed keywords, which are separated by spaces.
    Choice(&'static str),
    Number,
    Integer,
    /// A number or a percentage.
    Fraction,
    /// A length, or one of these keywords.
    Length(&'static str),
    /// A length that is not negative, or one of these keywords.
    Size(&'static str),
    Lengths,
    Dashes,
    Numbers,
    /// One number that stands for two, or two.
    Pair,
    IntegerPair,
    Points,
    ViewBox,
    Color,
    Paint,
    Reference,
    Path,
    Transform,
    /// `translate`, `rotate` or `scale`.
    Individual,
    /// A position, with a depth if it is `transform-origin`.
    Position,
    Orient,
    OffsetRotate,
    Filter,
    /// A reference or a basic shape.
    Shape,
    FontSize,
    FontWeight,
    LineHeight,
    PaintOrder,
    /// A length that is not negative, or `thin`, `medium` or `thick`.
    LineWidth,
    /// With commas between the items.
    List(ListItem),
    /// An integer, or this keyword.
    IntegerOr(&'static str),
    /// One length that is not negative and stands for two, or two.
    SizePair,
    /// The keywords of CSS Box Alignment 3 §4.
    Alignment,
    /// Kept as its tokens, for layout to read.
    Tokens(TokenGrammar),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ListItem {
    Choice(&'static str),
    Image,
    Position,
    Size,
    Repeat,
    TextShadow,
    BoxShadow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenGrammar {
    Content,
    Counters,
    CounterStyle,
    Ratio,
    GridTracks,
    GridAreas,
    GridLine,
}
