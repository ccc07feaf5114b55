//! The lexical layer that attributes and style sheets share: tokens, units and `calc()`.

mod calc;
mod length;
mod number;
mod stops;
mod token;
mod tokenizer;

pub use calc::with_constants;
pub use length::{InitialLengths, Length, LengthContext, RelativeUnit};
pub use number::{Decimal, Weights, joined, number};
pub use stops::position_stops;
pub use token::{Token, Units, by_commas, items};
pub use tokenizer::tokenize;
