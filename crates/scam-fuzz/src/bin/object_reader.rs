//! Any `.min` file links or is refused. The input is also tried with a right header and checksum in
//! front, or nothing would get past those.

#![no_main]

use scam::{Options, Project, TargetKind};

const HEADER: &[u8] = b"$(error This is a SCAM object, not a makefile) # scam object 1\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut project) = Project::in_memory(Options::default()) else { return };
    project.set_file("main.scm", "(require \"lib\" &private)");
    for object in [bytes.to_vec(), [HEADER, blake3::hash(bytes).as_bytes(), bytes].concat()] {
        project.set_file("lib.min", object);
        _ = project.compile("main.scm", TargetKind::Executable);
    }
});
