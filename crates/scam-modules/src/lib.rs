//! Module look-up and edition detection for SCAM.
