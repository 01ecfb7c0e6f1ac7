//! Any bytes parse as a makefile and print back, and the functions in them become SCAM that parses.

#![no_main]

use scam_import::{Makefile, Role, translate};
use scam_syntax::{Edition, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode(bytes.to_vec());
    let makefiles = [Makefile::new("Makefile", source.text.as_str(), Role::Source)];
    assert_eq!(source.encode(&makefiles[0].parse.syntax().to_string()), bytes);
    makefiles[0].fatal_error();
    let translation = translate(&makefiles, &[]).expect("no name was asked for");
    assert_eq!(scam_syntax::parse(&translation.source, Edition::Three.into()).errors(), []);
    translation.rewrite(&makefiles, |_, _| "library.mk".to_owned());
});
