//! The options of loading.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::LazyLock;

use svgplay::{ColorScheme, Document, LoadOptions, Result};

use crate::links::{LinkLoan, LinkSource, SvgplayLinkCallback};
use crate::pointers::{self, SvgplayString, give, required};
use crate::status::{SvgplayStatus, guard};
use crate::timing::TimeLimit;

/// Clones share the installed fonts, so those are looked up once in a process.
static DEFAULT_OPTIONS: LazyLock<LoadOptions> = LazyLock::new(LoadOptions::default);

/// How documents are loaded: their fonts, their links, and the values that they are given.
#[derive(Clone)]
pub struct SvgplayLoader {
    options: LoadOptions,
    links: Option<LinkSource>,
    time_limit: TimeLimit,
}

impl Default for SvgplayLoader {
    fn default() -> Self {
        Self {
            options: DEFAULT_OPTIONS.clone(),
            links: None,
            time_limit: TimeLimit::default(),
        }
    }
}

impl SvgplayLoader {
    pub fn load(&self, load: impl FnOnce(&LoadOptions) -> Result<Document>) -> Result<Document> {
        let options = self.options.clone().deadline(self.time_limit.deadline());
        match self.links.map(LinkLoan::new) {
            Some(loan) => load(&loan.add_to(options)),
            None => load(&options),
        }
    }
}

/// A loader with the defaults: the machine's fonts, a light scheme, English and no time limit.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_new(
    out: Option<&mut MaybeUninit<Option<Box<SvgplayLoader>>>>,
) -> SvgplayStatus {
    guard(|| give(out, || Ok(SvgplayLoader::default())))
}

/// A cheap copy, which shares the fonts. Use one for each document that has values of its own.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_clone(
    loader: Option<&SvgplayLoader>,
    out: Option<&mut MaybeUninit<Option<Box<SvgplayLoader>>>>,
) -> SvgplayStatus {
    guard(|| give(out, || required(loader, "loader").cloned()))
}

#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_free(loader: Option<Box<SvgplayLoader>>) {
    drop(loader);
}

/// Adds a copy of a TTF, OTF, WOFF or WOFF2 font, which documents find by its family's name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_loader_add_font(
    loader: Option<&mut SvgplayLoader>,
    bytes: *const c_void,
    length: usize,
) -> SvgplayStatus {
    change(loader, |options| {
        // SAFETY: The caller passes `length` bytes, and they are copied before it goes on.
        options.font(unsafe { pointers::bytes(bytes.cast(), length) }?)
    })
}

/// Adds a folder of fonts.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_add_font_dir(
    loader: Option<&mut SvgplayLoader>,
    folder: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| {
        Ok(options.font_dir(folder.path("folder")?))
    })
}

/// Whether the machine's fonts are used. A built-in one is always the last resort.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_system_fonts(
    loader: Option<&mut SvgplayLoader>,
    used: bool,
) -> SvgplayStatus {
    change(loader, |options| Ok(options.system_fonts(used)))
}

/// The folder that linked files may be read from, with all below it. The default is the document's
/// own folder, and none for a document in memory.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_resources(
    loader: Option<&mut SvgplayLoader>,
    folder: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| {
        Ok(options.resources(folder.path("folder")?))
    })
}

/// Has a callback give every linked image, font, style sheet and SVG, in place of the file system.
/// `user` may be NULL, and must stay valid while this loader or a clone of it is loading.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_links(
    loader: Option<&mut SvgplayLoader>,
    callback: SvgplayLinkCallback,
    user: *mut c_void,
) -> SvgplayStatus {
    guard(|| {
        let callback = required(callback, "callback")?;
        required(loader, "loader")?.links = Some(LinkSource { callback, user });
        Ok(())
    })
}

/// Whether `prefers-color-scheme` is `dark`.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_dark(
    loader: Option<&mut SvgplayLoader>,
    is_dark: bool,
) -> SvgplayStatus {
    change(loader, |options| {
        let scheme = if is_dark {
            ColorScheme::Dark
        } else {
            ColorScheme::Light
        };
        Ok(options.color_scheme(scheme))
    })
}

/// Whether `prefers-reduced-motion` is `reduce`.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_reduced_motion(
    loader: Option<&mut SvgplayLoader>,
    is_reduced: bool,
) -> SvgplayStatus {
    change(loader, |options| Ok(options.reduced_motion(is_reduced)))
}

/// What `currentColor` is where the document sets no `color`, as a CSS colour.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_color(
    loader: Option<&mut SvgplayLoader>,
    color: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| {
        Ok(options.color(color.text("color")?.parse()?))
    })
}

/// The language that `systemLanguage` sees, such as "pt-BR".
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_language(
    loader: Option<&mut SvgplayLoader>,
    tag: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| Ok(options.language(tag.text("tag")?)))
}

/// Adds the text of a style sheet, which is applied after the document's own.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_add_stylesheet(
    loader: Option<&mut SvgplayLoader>,
    css: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| Ok(options.stylesheet(css.text("css")?)))
}

/// Replaces the text of an element. It is never read as markup. Loading fails if none has the id.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_text(
    loader: Option<&mut SvgplayLoader>,
    id: SvgplayString,
    text: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| {
        Ok(options.text(id.text("id")?, text.text("text")?))
    })
}

/// Sets an attribute or a property of an element, as if the document had it.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_attribute(
    loader: Option<&mut SvgplayLoader>,
    id: SvgplayString,
    name: SvgplayString,
    value: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| {
        Ok(options.set(id.text("id")?, name.text("name")?, value.text("value")?))
    })
}

/// Sets a custom property on the root. The name may lack its `--`.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_variable(
    loader: Option<&mut SvgplayLoader>,
    name: SvgplayString,
    value: SvgplayString,
) -> SvgplayStatus {
    change(loader, |options| {
        Ok(options.var(name.text("name")?, value.text("value")?))
    })
}

/// Whether loading keeps to the thread that calls it, as it then does unless it has a time limit.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_single_threaded(
    loader: Option<&mut SvgplayLoader>,
    is_single: bool,
) -> SvgplayStatus {
    change(loader, |options| Ok(options.parallel(!is_single)))
}

/// Has each loading give up after so many seconds, or with 0 never.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_loader_set_time_limit(
    loader: Option<&mut SvgplayLoader>,
    seconds: f64,
) -> SvgplayStatus {
    guard(|| {
        required(loader, "loader")?.time_limit = TimeLimit::new(seconds)?;
        Ok(())
    })
}

fn change(
    loader: Option<&mut SvgplayLoader>,
    change: impl FnOnce(LoadOptions) -> Result<LoadOptions>,
) -> SvgplayStatus {
    guard(|| {
        let loader = required(loader, "loader")?;
        loader.options = change(loader.options.clone())?;
        Ok(())
    })
}
