//! The intermediate language of the SCAM compiler.
