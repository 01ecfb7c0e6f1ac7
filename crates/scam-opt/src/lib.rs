//! The optimiser of the SCAM compiler.
