//! The lexical layer that attributes and style sheets share: tokens, units and `calc()`.

mod calc;
mod length;
mod number;
mod stops;
mod token;
mod tokenizer;

pub use length::{Length, LengthContext};
pub use number::{Decimal, Weights, joined, number};
pub use stops::position_stops;
pub use token::{Token, Units, by_commas, items};
pub use tokenizer::tokenize;
