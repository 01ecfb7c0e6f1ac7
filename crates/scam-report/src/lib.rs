//! What the compiler and the engine have to say, as plain data with places in the source.
//!
//! The passes speak of spans, and the engine of Make names. This crate turns both into files, lines
//! and the names that the user wrote. It does not decide how anything is shown.
//!
//! # What is frozen
//!
//! The `scam` crate exports [`Diagnostic`], [`Edit`], [`Error`], [`Explanation`], [`Fix`], [`Frame`],
//! [`Label`], [`Location`], [`RuntimeError`], [`RuntimeErrorKind`], [`Severity`] and
//! [`explanations`]. Their public fields, variants, methods and traits, and their JSON, may be added
//! to, but not changed. All else may change in any release.

pub mod backtrace;
mod diagnostic;
mod error;
mod explain;
mod functions;
mod locator;

pub use crate::{
    diagnostic::{Diagnostic, Edit, Fix, Label, Location, Severity, serialize_path},
    error::{Error, Frame, RuntimeError, RuntimeErrorKind, io_error},
    explain::{Explanation, explanations},
    functions::{DefinedFunction, FunctionTable},
    locator::Locator,
};
