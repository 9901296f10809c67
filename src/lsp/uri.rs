//! The URIs of documents. The server never opens a file, so it needs no path from one: only to know
//! when two spellings mean the same document, and what its file is called.

/// The same for `file:///C:/caf%C3%A9.aps` and `file:///c%3A/café.aps`. The protocol lets an editor
/// choose what to escape, and the case of a drive letter.
pub fn normalise(uri: &str) -> String {
    let mut bytes = unescape(uri);
    if let Some((b"file:///", [drive, b':', ..])) =
        bytes.split_first_chunk_mut().map(|(a, b)| (&*a, b))
    {
        drive.make_ascii_lowercase();
    }
    // A file's name need not be UTF-8, and two such names must stay different.
    bytes.escape_ascii().to_string()
}

/// The last part of the path, with no query or fragment.
pub fn file_name(uri: &str) -> String {
    let path = uri.split(['?', '#']).next().unwrap_or(uri);
    let name = path.rsplit(['/', ':']).next().unwrap_or(path);
    String::from_utf8_lossy(&unescape(name)).into_owned()
}

/// Replaces each `%20` by its byte. A `%` with no two digits after it stays.
fn unescape(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        let digits = part.get(..2).filter(|digits| !digits.starts_with('+'));
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend(&part.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
    }
    bytes
}
