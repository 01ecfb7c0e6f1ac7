//! Make code generation for SCAM.
