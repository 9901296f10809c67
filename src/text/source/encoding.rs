//! The ways in which editors save text: telling them apart, reading them and writing them back.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// `marked` says that the file opens with a byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 { marked: bool },
    Utf16 { marked: bool, big_endian: bool },
    Windows1252,
}

impl Encoding {
    pub fn detect(bytes: &[u8]) -> Self {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Self::Utf8 { marked: true },
            [0xFF, 0xFE, ..] => Self::Utf16 { marked: true, big_endian: false },
            [0xFE, 0xFF, ..] => Self::Utf16 { marked: true, big_endian: true },
            // A program opens with a Latin-1 character, half of which is zero in UTF-16.
            [1..=255, 0, ..] if bytes.len().is_multiple_of(2) => {
                Self::Utf16 { marked: false, big_endian: false }
            }
            [0, 1..=255, ..] if bytes.len().is_multiple_of(2) => {
                Self::Utf16 { marked: false, big_endian: true }
            }
            _ if str::from_utf8(bytes).is_ok() => Self::Utf8 { marked: false },
            _ => Self::Windows1252,
        }
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        let decoder = match self {
            Self::Utf8 { .. } => UTF_8,
            Self::Utf16 { big_endian: false, .. } => UTF_16LE,
            Self::Utf16 { big_endian: true, .. } => UTF_16BE,
            Self::Windows1252 => WINDOWS_1252,
        };
        decoder.decode_with_bom_removal(bytes).0.into_owned()
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let mark = |marked| if marked { "\u{FEFF}" } else { "" };
        match self {
            Self::Utf8 { marked } => [mark(marked), text].concat().into_bytes(),
            Self::Utf16 { marked, big_endian } => {
                let bytes = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                mark(marked).encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
            }
            Self::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}

/// The line end of the first line, which stands for the whole file's.
pub fn first_line_end(text: &str) -> &'static str {
    let rest = text.find(['\r', '\n']).map_or("", |offset| &text[offset..]);
    ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
}
