//! What a build puts in the disk cache.

use std::sync::Arc;

use bstr::BString;
use scam_engine::Inputs;
use scam_link::Outline;
use scam_resolve::Resolved;
use scam_store::{Hash, encoding::Deferred};
use serde::{Deserialize, Serialize};

use crate::Compiled;

/// What a build keeps of one module.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct CachedModule {
    /// The interface is left encoded, since most builds need only its hash.
    pub(crate) interface: BString,
    pub(crate) has_macros: bool,
    pub(crate) compiled: Arc<Compiled>,
    /// What the code was generated from, if that has to be done again when another module's summary changes.
    pub(crate) resolved: Option<Deferred<Resolved>>,
    pub(crate) outline: Arc<Outline>,
    /// The `.min` file, in edition 1.
    pub(crate) min: BString,
    /// What its macros learned from outside. All this is valid only while that holds.
    pub(crate) observed: Inputs,
}

/// What a build keeps of a test that has passed. It is valid only while both parts hold.
#[derive(Serialize, Deserialize)]
pub(crate) struct CachedPass {
    pub(crate) observed: Inputs,
    /// The identity of GNU Make, if the test may have used it.
    pub(crate) make: Option<Hash>,
}
