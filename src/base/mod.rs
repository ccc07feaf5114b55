//! What every stage uses. Nothing here knows what a document draws.
//!
//! | Module | Its job |
//! |---|---|
//! | `error`, `gaps` | Errors and warnings, and the table of what is not drawn |
//! | `spelling` | What a misspelt word was meant to be |
//! | `limits`, `stack`, `deadline` | The bounds on input, recursion and time |
//! | `cache`, `shared_list` | Containers |
//! | `prefetch`, `simd` | The processor's cache and its vectors |
//! | `syntax`, `markup` | Reading CSS tokens, and writing XML |
//! | `files` | Reading and writing files, for callers that have any |

pub mod cache;
pub mod deadline;
pub mod error;
pub mod files;
pub mod gaps;
pub mod limits;
pub mod markup;
pub mod prefetch;
pub mod shared_list;
pub mod simd;
pub mod spelling;
pub mod stack;
pub mod syntax;
