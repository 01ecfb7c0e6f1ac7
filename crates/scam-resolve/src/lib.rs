//! Make names for the globals of SCAM programs.
