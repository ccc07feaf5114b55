//! A list of transform functions.

use std::fmt;
use std::sync::Arc;

use glam::DMat4;
use kurbo::Size;

use super::function::{TransformFunction, product, serialize_list};
use crate::base::syntax::LengthContext;

/// A `<transform-list>`. The empty list is `none`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TransformList(Arc<[TransformFunction]>);

impl TransformList {
    pub fn functions(&self) -> &[TransformFunction] {
        &self.0
    }

    pub fn prefetch(&self) {
        crate::base::prefetch::shared(&self.0);
    }

    /// The product of the functions, with percentages taken of a reference box of this size.
    pub fn matrix(&self, reference: Size) -> DMat4 {
        product(&self.0, reference)
    }

    /// Whether any function is a 3D one, whatever its arguments.
    pub fn is_3d(&self) -> bool {
        self.0.iter().any(TransformFunction::is_3d)
    }

    /// This list post-multiplied by another, which is what addition means for lists (§8.1).
    pub fn then(&self, other: &Self) -> Self {
        self.0.iter().chain(other.0.iter()).cloned().collect()
    }

    pub fn is_relative(&self) -> bool {
        self.0.iter().any(TransformFunction::is_relative)
    }

    /// The computed value: as specified, with lengths made absolute (§4).
    pub fn absolute(&self, context: &dyn LengthContext) -> Self {
        self.0
            .iter()
            .map(|function| function.absolute(context))
            .collect()
    }

    /// The list as CSS interpolates it. A three-value `rotate` has no CSS form, so it makes the
    /// list a matrix (§7.3).
    pub fn for_css(&self) -> Self {
        if self
            .0
            .iter()
            .any(|function| matches!(function, TransformFunction::RotateAbout(..)))
        {
            TransformFunction::matrix_of(self.matrix(Size::ZERO)).into()
        } else {
            self.clone()
        }
    }
}

impl From<TransformFunction> for TransformList {
    fn from(function: TransformFunction) -> Self {
        Self(Arc::new([function]))
    }
}

impl FromIterator<TransformFunction> for TransformList {
    fn from_iter<I: IntoIterator<Item = TransformFunction>>(functions: I) -> Self {
        Self(functions.into_iter().collect())
    }
}

impl fmt::Display for TransformList {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&serialize_list(&self.0))
    }
}
