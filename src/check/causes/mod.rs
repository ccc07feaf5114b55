//! Says why two documents draw different frames: which elements, and which of their attributes.
//!
//! An optimizer rewrites much that changes nothing. So `pairing` matches the elements of each `side`
//! by what they are like and not by their ids, their `values` are compared as computed, and `blame`
//! names only those that draw some of the wrong pixels when they are drawn alone.

mod blame;
mod pairing;
mod side;
mod values;

pub use blame::causes;
