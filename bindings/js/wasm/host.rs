//! What the library asks of JavaScript: fonts, links, and whether to go on.

use std::cell::OnceCell;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use svgplay::FontHost;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// `Host` in `src/engine.ts`. There is one for as long as this instance lives.
    pub type Host;

    /// Gives nothing once `index` is past the last.
    #[wasm_bindgen(method, js_name = builtInFont)]
    fn built_in_font(this: &Host, index: usize) -> Option<Vec<u8>>;

    #[wasm_bindgen(method, js_name = fontFiles)]
    fn font_files(this: &Host, folder: Option<&str>) -> Vec<String>;

    #[wasm_bindgen(method, js_name = readFont)]
    fn read_font(this: &Host, file: &str, start: f64, end: f64) -> Option<Vec<u8>>;

    #[wasm_bindgen(method, js_name = linkBytes)]
    fn link_bytes(this: &Host, url: &str) -> Option<Vec<u8>>;

    /// Why a link has no bytes, unless it was simply not found.
    #[wasm_bindgen(method, js_name = linkFailure)]
    fn link_failure(this: &Host, url: &str) -> Option<String>;

    /// Returns whether the export may go on.
    #[wasm_bindgen(method)]
    pub fn progress(this: &Host, done: usize, total: usize) -> bool;

    #[wasm_bindgen(method)]
    pub fn panicked(this: &Host, message: &str);
}

thread_local! {
    /// The library's callbacks must be `Send`, and no JavaScript value is, so they find it here.
    static HOST: OnceCell<Host> = const { OnceCell::new() };
}

pub fn connect(host: Host) {
    HOST.with(|cell| _ = cell.set(host));
}

pub fn with<T>(ask: impl FnOnce(&Host) -> T) -> T {
    HOST.with(|cell| ask(cell.get().expect("`connect` is the first call")))
}

pub fn read_link(url: &str) -> io::Result<Vec<u8>> {
    let failure = || match with(|host| host.link_failure(url)) {
        Some(reason) => io::Error::other(reason),
        None => io::ErrorKind::NotFound.into(),
    };
    with(|host| host.link_bytes(url)).ok_or_else(failure)
}

pub struct HostFonts;

impl FontHost for HostFonts {
    fn built_in(&self) -> Vec<Vec<u8>> {
        with(|host| (0..).map_while(|index| host.built_in_font(index)).collect())
    }

    fn files(&self, folder: Option<&Path>) -> Vec<PathBuf> {
        let files = with(|host| host.font_files(folder.and_then(Path::to_str)));
        files.into_iter().map(PathBuf::from).collect()
    }

    fn read(&self, file: &Path, bytes: Range<usize>) -> io::Result<Vec<u8>> {
        let file = file.to_string_lossy();
        with(|host| host.read_font(&file, bytes.start as f64, bytes.end as f64))
            .ok_or(io::ErrorKind::NotFound.into())
    }
}
