//! The engine reads any text, without a shell, and can read again what it hands over to Make.

#![no_main]

use scam_engine::{Config, Engine, Limits};

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    // Skip text with these words, which would read real files.
    if ["include", "file", "wildcard"]
        .iter()
        .any(|word| text.windows(word.len()).any(|it| it == word.as_bytes()))
    {
        return;
    }
    let limits = Limits { depth: 200, memory: 16 << 20, steps: Some(20_000) };
    let config = Config { capture_output: true, sandboxed: true, limits, ..Config::default() };
    let mut engine = Engine::new(config.clone());
    _ = engine.read(text);
    _ = engine.expand(text);
    _ = Engine::new(config).read(&engine.to_makefile());
});
