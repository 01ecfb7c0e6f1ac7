//! Any bytes parse and print back, and what can be formatted keeps its tokens.

#![no_main]

use scam_syntax::{Edition, Source, parse, tokenize};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode(bytes.to_vec());
    for edition in [Edition::One, Edition::Three] {
        let parse = parse(&source.text, edition.into());
        assert_eq!(source.encode(&parse.tree().to_string()), bytes);
        parse.forms();
        if let Ok(formatted) = scam_fmt::format(&source.text, edition) {
            let tokens = |text| {
                tokenize(text, edition.into()).filter(|it| !it.kind.is_trivia()).map(|it| it.text)
            };
            assert!(tokens(&source.text).eq(tokens(&formatted)));
        }
    }
});
