//! Rust versions of some of the library's primitives, for the engine to use in their place. Each
//! gives exactly the results of its SCAM version.

mod counting;
mod encoding;
mod files;
mod integers;
mod math;

use scam_engine::Engine;

/// Appends the result to `out`, or returns `false` to leave the call to the SCAM version. Arguments
/// that were not given are absent from the slice.
pub type Routine = fn(args: &[&[u8]], out: &mut Vec<u8>) -> bool;

/// Has `engine` use every routine.
pub fn install_routines(engine: &mut Engine) {
    routines().for_each(|(name, routine)| engine.set_native(name.as_bytes(), routine));
    for (names, routine) in integers::ROUTINES {
        names.iter().for_each(|name| engine.set_integer_native(name.as_bytes(), *routine));
    }
    for (name, routine) in files::ROUTINES {
        engine.set_file_native(name.as_bytes(), *routine);
    }
}

/// The routines that take only text, each with the Make name of the function that it stands in for.
pub fn routines() -> impl Iterator<Item = (&'static str, Routine)> {
    const FAMILIES: &[&[(&str, Routine)]] =
        &[counting::ROUTINES, encoding::ROUTINES, math::ROUTINES];
    FAMILIES.iter().flat_map(|family| family.iter().copied())
}
