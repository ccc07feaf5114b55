//! Lets the caller give the bytes of linked files.

use std::ffi::{CString, c_char, c_void};
use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use svgplay::LoadOptions;

use crate::pointers::{self, required};
use crate::status::{SvgplayStatus, guard};

/// Takes the bytes of one linked file. It is valid only during the callback that is given it.
#[derive(Default)]
pub struct SvgplayLink(Vec<u8>);

/// Writes the file that `url` names to `link` and returns true, or returns false to leave it out with a
/// warning. The URL is as the document wrote it, and may be on a network or start with "../".
///
/// It is called only during `svgplay_document_open` and `svgplay_document_load`, never twice at once for
/// one document, and with a time limit on another thread. The limit does not interrupt it. It must not
/// throw or `longjmp`.
pub type SvgplayLinkCallback = Option<
    unsafe extern "C" fn(user: *mut c_void, url: *const c_char, link: *mut SvgplayLink) -> bool,
>;

#[derive(Clone, Copy)]
pub struct LinkSource {
    pub callback: unsafe extern "C" fn(*mut c_void, *const c_char, *mut SvgplayLink) -> bool,
    pub user: *mut c_void,
}

// SAFETY: The header tells the caller that its callback may be called on another thread.
unsafe impl Send for LinkSource {}

/// Lends a source to one loading. After a timeout that goes on in the background, when the caller may
/// have freed its `user`, so dropping this takes the source back.
pub struct LinkLoan(Arc<Mutex<Option<LinkSource>>>);

impl LinkLoan {
    pub fn new(source: LinkSource) -> Self {
        Self(Arc::new(Mutex::new(Some(source))))
    }

    pub fn add_to(&self, options: LoadOptions) -> LoadOptions {
        let lent = self.0.clone();
        options.links(
            move |url| match *lent.lock().unwrap_or_else(PoisonError::into_inner) {
                Some(source) => source.fetch(url),
                None => Err(io::ErrorKind::TimedOut.into()),
            },
        )
    }
}

impl Drop for LinkLoan {
    fn drop(&mut self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

impl LinkSource {
    fn fetch(self, url: &str) -> io::Result<Vec<u8>> {
        let url = CString::new(url)?;
        let mut link = SvgplayLink::default();

        // SAFETY: The loan's lock is held, so the caller is still waiting for its document, and its
        // `user` is alive. The other two arguments outlive the call.
        match unsafe { (self.callback)(self.user, url.as_ptr(), &mut link) } {
            true => Ok(link.0),
            false => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

/// Adds a copy of some bytes to a linked file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_link_write(
    link: Option<&mut SvgplayLink>,
    bytes: *const c_void,
    length: usize,
) -> SvgplayStatus {
    guard(|| {
        // SAFETY: The caller passes `length` bytes, and they are copied before it goes on.
        let bytes = unsafe { pointers::bytes(bytes.cast(), length) }?;
        required(link, "link")?.0.extend_from_slice(bytes);
        Ok(())
    })
}
