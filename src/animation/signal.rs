//! What a user does that a `begin` or an `end` may wait for.

use strum::EnumString;

use crate::document::ElementId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    Event(ElementId, EventType),
    /// `accessKey()`.
    Key(char),
    /// An event that svgplay never raises. Waiting for one still leaves an interval open-ended.
    Unsupported,
}

/// The events that svgplay raises (SVG 2 §15.2), under each name that they go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum EventType {
    #[strum(serialize = "click", serialize = "activate", serialize = "DOMActivate")]
    Click,
    DblClick,
    #[strum(serialize = "mousedown", serialize = "pointerdown")]
    MouseDown,
    #[strum(serialize = "mouseup", serialize = "pointerup")]
    MouseUp,
    #[strum(serialize = "mouseover", serialize = "pointerover")]
    MouseOver,
    #[strum(serialize = "mouseout", serialize = "pointerout")]
    MouseOut,
    #[strum(serialize = "mouseenter", serialize = "pointerenter")]
    MouseEnter,
    #[strum(serialize = "mouseleave", serialize = "pointerleave")]
    MouseLeave,
    #[strum(serialize = "mousemove", serialize = "pointermove")]
    MouseMove,
    Focus,
    Blur,
    #[strum(serialize = "focusin", serialize = "DOMFocusIn")]
    FocusIn,
    #[strum(serialize = "focusout", serialize = "DOMFocusOut")]
    FocusOut,
    KeyDown,
}
