//! Tables (CSS Tables 3).
//!
//! `grid` puts the cells in their slots, and `collapse` settles the borders between them. `columns`
//! and `rows` size the tracks, and `arrange` places everything.

mod arrange;
mod collapse;
mod columns;
mod grid;
mod parts;
mod rows;

pub use arrange::{TableLayout, lay_out_table};
pub use grid::TableGrid;
