//! Scopes, special forms and macros of SCAM.
