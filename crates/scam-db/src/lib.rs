//! Inputs and diagnostics of the SCAM compiler.
