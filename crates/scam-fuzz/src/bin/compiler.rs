//! Any program compiles or is refused, and what compiles is a makefile that can be read. A form feed
//! starts a second module, `lib.scm`. Macros run without a shell.

#![no_main]

use scam::{Options, Project, TargetKind};
use scam_engine::{Config, Engine, Limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut project) = Project::in_memory(Options::default()) else { return };
    for (name, text) in ["main.scm", "lib.scm"].into_iter().zip(bytes.split(|&it| it == 0x0c)) {
        project.set_file(name, text);
    }
    project.lints("main.scm");
    if let Ok(text) = project.compile("main.scm", TargetKind::Executable) {
        let limits = Limits { depth: 200, memory: 16 << 20, steps: Some(20_000) };
        let config = Config { capture_output: true, sandboxed: true, limits, ..Config::default() };
        _ = Engine::new(config).read(&text);
    }
});
