//! From a URL to the path of a local file. Nothing here touches the file system.

use percent_encoding::percent_decode_str;

/// Whose paths are made. It is an argument so that both kinds can be tested anywhere.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PathStyle {
    Unix,
    Windows,
}

impl PathStyle {
    pub const NATIVE: Self = if cfg!(windows) {
        Self::Windows
    } else {
        Self::Unix
    };
}

/// The paths that a URL may stand for, likeliest first, or `None` if it leads to a network.
///
/// Windows opens a connection as soon as it is asked about `//host/share`, so every spelling of
/// that must be caught here.
pub fn local_paths(url: &str, style: PathStyle) -> Option<[String; 2]> {
    let path = match scheme(url) {
        None => url,
        Some(scheme) if scheme.eq_ignore_ascii_case("file") => local_part(&url["file:".len()..])?,
        Some(_) => return None,
    };

    let without_suffix = path.split(['?', '#']).next().unwrap_or(path);
    let decoded = percent_decode_str(without_suffix).decode_utf8_lossy();

    // People also write a file's name as it stands, with its % or #.
    let paths = [&*decoded, path].map(|path| native(path, style));
    if paths.iter().any(|path| is_network_path(path)) {
        return None;
    }
    Some(paths)
}

/// A single letter is a drive, not a scheme.
fn scheme(url: &str) -> Option<&str> {
    let (scheme, _) = url.split_once(':')?;
    let is_scheme = scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_scheme.then_some(scheme)
}

/// What follows the host of a `file:` URL, if that is this machine (RFC 8089 §2).
fn local_part(after_scheme: &str) -> Option<&str> {
    let Some(after_slashes) = after_scheme.strip_prefix("//") else {
        return Some(after_scheme);
    };
    if starts_with_drive(after_slashes) {
        return Some(after_slashes);
    }

    let host_length = after_slashes
        .find(['/', '\\'])
        .unwrap_or(after_slashes.len());
    let (host, path) = after_slashes.split_at(host_length);
    (host.is_empty() || host.eq_ignore_ascii_case("localhost")).then_some(path)
}

/// The URL's path `/C:/a` is `C:/a` to Windows (RFC 8089 §E.2).
fn native(path: &str, style: PathStyle) -> String {
    match path.strip_prefix('/') {
        Some(rest) if style == PathStyle::Windows && starts_with_drive(rest) => rest.to_owned(),
        _ => path.to_owned(),
    }
}

fn starts_with_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// `\??\` starts a path of the NT kernel, which can name a share too.
fn is_network_path(path: &str) -> bool {
    let path = path.replace('\\', "/");
    path.starts_with("//") || path.starts_with("/??/")
}

/// A URL that stands in `file`, as the main document would write it.
pub fn rebase(url: &str, file: &str) -> String {
    let url = url.trim_ascii();
    if url.starts_with('#') {
        return format!("{file}{url}");
    }

    let is_absolute = url.is_empty() || url.starts_with('/') || url.contains(':');
    let Some((folder, _)) = file.rsplit_once('/').filter(|_| !is_absolute) else {
        return url.to_owned();
    };

    // One file must have one name, or files that refer to each other would be read without end.
    let mut segments: Vec<&str> = folder.split('/').collect();
    for segment in url.split('/') {
        match (segment, segments.last()) {
            (".", _) => {}
            ("..", Some(last)) if !matches!(*last, ".." | "." | "") => _ = segments.pop(),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn likeliest(url: &str, style: PathStyle) -> Option<String> {
        local_paths(url, style).map(|[decoded, _]| decoded)
    }

    #[test]
    fn every_spelling_of_a_share_is_a_network() {
        for url in [
            "//host/share/a.png",
            r"\\host\share\a.png",
            r"/\host/share/a.png",
            "%2F%2Fhost/share/a.png",
            "/%5chost/share/a.png",
            "file://host/share/a.png",
            "file:////host/share/a.png",
            "FILE:///%2Fhost/share/a.png",
            "file://localhost//host/share/a.png",
            r"\??\UNC\host\share\a.png",
            "https://host/a.png",
        ] {
            for style in [PathStyle::Unix, PathStyle::Windows] {
                assert_eq!(likeliest(url, style), None, "{url}");
            }
        }
    }

    #[test]
    fn a_drive_letter_starts_a_windows_path() {
        for url in [
            "file:///C:/my%20art/a.png",
            "file://localhost/C:/my%20art/a.png",
            "file://C:/my%20art/a.png",
            "file:///C%3A/my%20art/a.png#top",
            "C:/my art/a.png",
        ] {
            let path = likeliest(url, PathStyle::Windows);
            assert_eq!(path.as_deref(), Some("C:/my art/a.png"), "{url}");
        }

        assert_eq!(
            likeliest("file:///C:/a.png", PathStyle::Unix).unwrap(),
            "/C:/a.png"
        );
    }
}
