//! Tests of the engine through its public interface: text in, text out.

mod api;
mod differential;
mod extensions;
mod generate;
mod handover;
mod hooks;
mod inputs;
mod limits;
mod make;
mod natives;
mod world;

use bstr::ByteSlice;
use scam_engine::{Config, Engine};

fn config() -> Config {
    let environment = Vec::from_iter(std::env::var_os("PATH").map(|path| ("PATH".into(), path)));
    Config { environment, capture_output: true, ..Config::default() }
}

/// An engine that has read `makefile`.
#[track_caller]
fn engine(makefile: &str) -> Engine {
    engine_with(config(), makefile)
}

#[track_caller]
fn engine_with(config: Config, makefile: &str) -> Engine {
    let mut engine = Engine::new(config);
    engine.read(makefile.as_bytes()).unwrap();
    engine
}

#[track_caller]
fn check(engine: &mut Engine, text: &str, expected: &str) {
    assert_eq!(engine.expand(text.as_bytes()).unwrap().as_bstr(), expected, "{text}");
}

/// How many times over to run the random tests.
fn rounds() -> u64 {
    std::env::var("SCAM_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}
