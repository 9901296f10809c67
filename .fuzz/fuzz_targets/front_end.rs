//! Feeds any bytes to the reader, the parsers and the checker, and shows every diagnostic. None of
//! that may panic or hang. docs/internals/front-end.md says how to run it.

#![no_main]

use apsc::{Level, Settings, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The length picks the language and the level, so that a plain program can serve as a seed.
    let (name, level) = match bytes.len() % 8 {
        0 => ("a.fun", None),
        1 => ("a.aps", Some(Level::Aps0)),
        2 => ("a.aps", Some(Level::Aps3)),
        _ => ("a.aps", None),
    };
    let mut settings = Settings::default();
    settings.level = level;
    let source = Source::decode(name, bytes);
    for diagnostic in apsc::check(&source, settings) {
        let json = diagnostic.to_json(&source);
        assert!(!json.contains('\n'), "{json}");
    }
});
