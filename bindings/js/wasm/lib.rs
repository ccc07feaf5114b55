//! The library's public API, value for value. Options come in as JSON, and facts go out as JSON.
//! The TypeScript in `src` gives them types, checks and documentation.

#![cfg(target_family = "wasm")]
#![forbid(unsafe_code)]

mod document;
mod events;
mod failure;
mod host;
mod options;
mod player;

use cap::Cap;
use talc::wasm::{WasmDynamicTalc, new_wasm_dynamic_allocator};
use wasm_bindgen::prelude::*;

/// JavaScript's collector cannot see this memory, so it is counted.
#[global_allocator]
static ALLOCATOR: Cap<WasmDynamicTalc> = Cap::new(new_wasm_dynamic_allocator(), usize::MAX);

#[wasm_bindgen(js_name = bytesInUse)]
pub fn bytes_in_use() -> usize {
    ALLOCATOR.allocated()
}

/// Must be the first call.
#[wasm_bindgen]
pub fn connect(host: host::Host) {
    host::connect(host);
    std::panic::set_hook(Box::new(|panic| {
        host::with(|host| host.panicked(&panic.to_string()));
    }));
}
