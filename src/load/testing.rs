//! What the unit tests share.

use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};

use super::loaded::LoadedDocument;
use super::loader::Loader;
use crate::base::deadline::Effort;
use crate::base::error::Warnings;
use crate::document::Links;

/// A property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A document of 100 × 100, with only the built-in fonts.
pub fn load(body: &str) -> LoadedDocument {
    let svg = format!(r#"<svg width="100" height="100">{body}</svg>"#);
    let mut loader = Loader::new(Arc::default(), Default::default(), Effort::default());
    loader
        .load(
            svg.as_bytes(),
            None,
            &Links::default(),
            &mut Warnings::default(),
        )
        .unwrap()
}
