//! Gives the shared library the name that programs look for it by.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // The name has no version, since a later library serves every earlier program. It is never
        // unloaded, because its threads outlive any call.
        Ok("linux") => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libsvgplay_c.so,-z,nodelete")
        }
        Ok("macos") => {
            println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libsvgplay_c.dylib")
        }
        _ => {}
    }
}
