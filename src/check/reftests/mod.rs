//! Public conformance suites, as they are published: a folder in, and cases out.
//!
//! | Suite | A test is | Read by |
//! |---|---|---|
//! | web-platform-tests | A page with `<link rel="match">` or `"mismatch"` | `web_platform` |
//! | Mozilla's reftests | A line of a `reftest.list` | `mozilla` |
//! | The W3C's SVG 1.1 suite | `svg/NAME.svg` beside `png/NAME.png` | `w3c` |

mod case;
mod checkout;
mod find;
mod html;
mod mozilla;
mod page;
mod w3c;
mod web_platform;

pub use case::{Reftest, SkippedTest};
pub use find::{FoundTest, find_reftests};
