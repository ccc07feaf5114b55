//! The results of a run, for people and for programs.

mod json;
mod junit;
mod page;
mod result;

pub use json::json_summary;
pub use junit::junit_xml;
pub use page::html_page;
pub use result::CaseResult;
