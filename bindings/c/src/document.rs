//! Loading a document, and what is known of it without playing it.

use std::ffi::{CString, c_char, c_void};
use std::mem::{MaybeUninit, offset_of};

use svgplay::{Document, LoadOptions, Result};

use crate::loader::SvgplayLoader;
use crate::pointers::{self, Growable, SvgplayString, give, required, write_struct};
use crate::status::{SvgplayStatus, bad_argument, c_string, guard};
use crate::timing::SvgplayTiming;

/// An animated SVG. It never changes, so any number of threads and players can use it at once.
pub struct SvgplayDocument {
    pub(crate) document: Document,
    /// One for each warning.
    messages: Vec<CString>,
}

/// Something in a document that is left out, or that browsers treat differently.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SvgplayWarning {
    pub struct_size: usize,
    /// One line of UTF-8, which is valid until the document is freed.
    pub message: *const c_char,
    /// From 1.
    pub line: u32,
    /// From 1.
    pub column: u32,
    /// True if svgplay plays the feature, and the warning is only that browsers will not.
    pub is_about_portability: bool,
}

// SAFETY: It is `repr(C)`, it starts with its size, and each field may be zero.
unsafe impl Growable for SvgplayWarning {
    const FIRST_SIZE: usize = offset_of!(Self, is_about_portability) + size_of::<bool>();
}

/// Loads an .svg or .svgz file. With NULL for the loader, it has the defaults.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_document_open(
    loader: Option<&SvgplayLoader>,
    path: SvgplayString,
    out: Option<&mut MaybeUninit<Option<Box<SvgplayDocument>>>>,
) -> SvgplayStatus {
    guard(|| {
        give(out, || {
            load(loader, |options| {
                Document::open(path.path("path")?, options)
            })
        })
    })
}

/// Loads a document from memory, in any encoding, compressed or not. With NULL for the loader, it has
/// the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_document_load(
    loader: Option<&SvgplayLoader>,
    bytes: *const c_void,
    length: usize,
    out: Option<&mut MaybeUninit<Option<Box<SvgplayDocument>>>>,
) -> SvgplayStatus {
    let from_bytes = |options: &LoadOptions| {
        // SAFETY: The caller passes `length` bytes, and loading copies them before it starts.
        Document::from_bytes(unsafe { pointers::bytes(bytes.cast(), length) }?, options)
    };
    guard(|| give(out, || load(loader, from_bytes)))
}

/// The document's players go on working.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_document_free(document: Option<Box<SvgplayDocument>>) {
    drop(document);
}

/// The size that the document asks for, in CSS pixels.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_document_size(
    document: Option<&SvgplayDocument>,
    width: Option<&mut MaybeUninit<f64>>,
    height: Option<&mut MaybeUninit<f64>>,
) -> SvgplayStatus {
    guard(|| {
        let size = required(document, "document")?.document.size();
        required(width, "width")?.write(size.0);
        required(height, "height")?.write(size.1);
        Ok(())
    })
}

/// How long the document plays if no event comes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_document_timing(
    document: Option<&SvgplayDocument>,
    timing: *mut SvgplayTiming,
) -> SvgplayStatus {
    guard(|| {
        let found = required(document, "document")?.document.timing();
        // SAFETY: The caller's struct is as large as it says.
        unsafe { write_struct(timing, found.into(), "timing") }
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn svgplay_document_warning_count(
    document: Option<&SvgplayDocument>,
    count: Option<&mut MaybeUninit<usize>>,
) -> SvgplayStatus {
    guard(|| {
        required(count, "count")?.write(required(document, "document")?.messages.len());
        Ok(())
    })
}

/// The warnings are in the order of the source, from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_document_warning(
    document: Option<&SvgplayDocument>,
    index: usize,
    warning: *mut SvgplayWarning,
) -> SvgplayStatus {
    guard(|| {
        let SvgplayDocument { document, messages } = required(document, "document")?;
        let Some(found) = document.warnings().get(index) else {
            return Err(bad_argument(format!(
                "there is no warning {index} among {}",
                messages.len()
            )));
        };

        let fields = SvgplayWarning {
            struct_size: size_of::<SvgplayWarning>(),
            message: messages[index].as_ptr(),
            line: found.line,
            column: found.column,
            is_about_portability: found.portability,
        };
        // SAFETY: The caller's struct is as large as it says.
        unsafe { write_struct(warning, fields, "warning") }
    })
}

fn load(
    loader: Option<&SvgplayLoader>,
    load: impl FnOnce(&LoadOptions) -> Result<Document>,
) -> Result<SvgplayDocument> {
    let document = match loader {
        Some(loader) => loader.load(load)?,
        None => SvgplayLoader::default().load(load)?,
    };

    let warnings = document.warnings().iter();
    let messages = warnings.map(|warning| c_string(&warning.message)).collect();
    Ok(SvgplayDocument { document, messages })
}
