//! Objects, caching and linking for SCAM.
