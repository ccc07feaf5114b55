//! The cards that open over the picture.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dialog {
    Menu,
    /// With what has been typed.
    GoTo(String),
    Export,
}
