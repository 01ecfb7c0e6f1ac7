//! Reads makefiles on the engine, and prints the hand-over makefile if they define rules.
//!
//!     cargo run -p scam-engine --example evaluate FILE...

use std::error::Error;
use std::io::Write;

use scam_engine::{Config, Engine};

fn main() -> Result<(), Box<dyn Error>> {
    let environment = std::env::vars_os().collect();
    let mut engine = Engine::new(Config { environment, ..Config::default() });
    for file in std::env::args_os().skip(1) {
        engine.set(b"file", file.as_encoded_bytes());
        engine.read(b"include $(file)").map_err(|error| error.to_string())?;
    }
    if engine.needs_make() {
        std::io::stdout().write_all(&engine.to_makefile())?;
    }
    Ok(())
}
