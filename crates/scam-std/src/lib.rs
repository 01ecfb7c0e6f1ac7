//! The runtime and bundled modules of SCAM.
