//! Reads and writes through the pointers that C passes.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::path::PathBuf;

use svgplay::Result;

use crate::status::bad_argument;

/// A string that ends with NUL. It is UTF-8, except that on Unix a path may be any bytes.
#[repr(transparent)]
pub struct SvgplayString(*const c_char);

impl SvgplayString {
    /// `name` is that of the parameter.
    pub fn text(&self, name: &str) -> Result<&str> {
        let text = self.c_str(name)?.to_str();
        text.map_err(|_| bad_argument(format!("{name} is not UTF-8")))
    }

    #[cfg(unix)]
    pub fn path(&self, name: &str) -> Result<PathBuf> {
        use std::os::unix::ffi::OsStrExt;

        Ok(std::ffi::OsStr::from_bytes(self.c_str(name)?.to_bytes()).into())
    }

    #[cfg(not(unix))]
    pub fn path(&self, name: &str) -> Result<PathBuf> {
        Ok(self.text(name)?.into())
    }

    fn c_str(&self, name: &str) -> Result<&CStr> {
        check_not_null(self.0, name)?;
        // SAFETY: Only C can make one of these, as an argument, and it keeps the string for the call.
        Ok(unsafe { CStr::from_ptr(self.0) })
    }
}

pub fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| bad_argument(format!("{name} is NULL")))
}

/// Gives the caller a new object, or NULL if it cannot be made.
pub fn give<T>(
    out: Option<&mut MaybeUninit<Option<Box<T>>>>,
    make: impl FnOnce() -> Result<T>,
) -> Result<()> {
    let out = required(out, "out")?.write(None);
    *out = Some(Box::new(make()?));
    Ok(())
}

/// Unless `start` is null, `length` bytes from it must be readable and unchanged for `'a`.
pub unsafe fn bytes<'a>(start: *const u8, length: usize) -> Result<&'a [u8]> {
    check_not_null(start, "bytes")?;
    check_length(length)?;
    // SAFETY: The caller vouches for the memory, and the two checks are all else that a slice needs.
    Ok(unsafe { std::slice::from_raw_parts(start, length) })
}

/// Unless `start` is null, `length` bytes from it must be writable, and used by nothing else for `'a`.
pub unsafe fn writable_bytes<'a>(
    start: *mut u8,
    length: usize,
) -> Result<&'a mut [MaybeUninit<u8>]> {
    check_not_null(start, "pixels")?;
    check_length(length)?;
    // SAFETY: As in `bytes`. Memory fresh from `malloc` will do, since the items may be uninitialized.
    Ok(unsafe { std::slice::from_raw_parts_mut(start.cast(), length) })
}

/// A struct that starts with its size as the caller's header has it.
///
/// An implementer must be `repr(C)`, with a `usize` for its first field, and all zeros must be a value.
pub unsafe trait Growable: Copy {
    /// The size that it had in the first release with it. That stays as it is when a field is added.
    const FIRST_SIZE: usize;
}

/// Copies a caller's struct, with zeros for the fields that it lacks.
///
/// Unless `source` is null, it must point to as many initialized bytes as its `struct_size` says.
pub unsafe fn read_struct<T: Growable>(source: *const T, name: &str) -> Result<T> {
    let mut value = MaybeUninit::<T>::zeroed();

    // SAFETY: No more is copied than either struct has, and `Growable` says that the zeros are valid.
    unsafe {
        let size = size_in_common(source, name)?;
        std::ptr::copy_nonoverlapping(source.cast::<u8>(), value.as_mut_ptr().cast(), size);
        Ok(value.assume_init())
    }
}

/// Fills in the fields that a caller's struct has, and leaves its `struct_size` alone.
///
/// Unless `target` is null, it must point to as many writable bytes as its `struct_size` says.
pub unsafe fn write_struct<T: Growable>(target: *mut T, value: T, name: &str) -> Result<()> {
    const FIELDS: usize = size_of::<usize>();

    // SAFETY: No more is copied than either struct has, and both have more than their first field.
    unsafe {
        let size = size_in_common(target, name)?;
        let source = (&raw const value).cast::<u8>();
        std::ptr::copy_nonoverlapping(
            source.add(FIELDS),
            target.cast::<u8>().add(FIELDS),
            size - FIELDS,
        );
    }
    Ok(())
}

/// Unless `pointer` is null, it must point to a struct whose `struct_size` has been set.
pub unsafe fn size_in_common<T: Growable>(pointer: *const T, name: &str) -> Result<usize> {
    check_not_null(pointer, name)?;
    // SAFETY: `Growable` says that the first field is a `usize`.
    let size = unsafe { pointer.cast::<usize>().read() };

    if size < T::FIRST_SIZE {
        return Err(bad_argument(format!(
            "the struct_size of {name} is {size}; set it to the struct's sizeof"
        )));
    }
    Ok(size.min(size_of::<T>()))
}

fn check_not_null<T>(pointer: *const T, name: &str) -> Result<()> {
    required((!pointer.is_null()).then_some(()), name)
}

fn check_length(length: usize) -> Result<()> {
    match isize::try_from(length) {
        Ok(_) => Ok(()),
        Err(_) => Err(bad_argument(format!(
            "{length} bytes is more than any memory has"
        ))),
    }
}
