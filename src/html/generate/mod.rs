//! Elements to boxes (CSS Display 3 §2).

mod anonymous;
mod builder;
mod counters;
mod display;

pub use builder::generate_boxes;
