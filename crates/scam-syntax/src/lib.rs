//! Lexer and lossless syntax tree for SCAM.
