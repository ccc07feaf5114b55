//! Resolves filters with usvg, once for each different markup.

use std::sync::Arc;

use usvg::filter::Filter;

use crate::base::cache::Cache;
use crate::base::markup::parse_fragment;

const BUDGET: usize = 4 << 20;

/// About how much more memory a filter takes than its markup.
const BYTES_PER_MARKUP_BYTE: usize = 4;

pub struct FilterParser {
    /// By markup, which is all that a filter depends on, so none goes stale. It is bounded by
    /// [`BUDGET`].
    filters: Cache<String, Option<Arc<Filter>>>,
}

impl FilterParser {
    pub fn new() -> Self {
        Self {
            filters: Cache::new(BUDGET),
        }
    }

    /// The first filter that something in a fragment uses.
    pub fn parse(&self, fragment: &String) -> Option<Arc<Filter>> {
        let parse = || parse_fragment(fragment)?.filters().first().cloned();
        self.filters
            .get(fragment, parse, |_| BYTES_PER_MARKUP_BYTE * fragment.len())
    }
}
