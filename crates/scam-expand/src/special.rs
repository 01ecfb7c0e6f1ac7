//! The special forms, a file for each family. `dialect` says which edition has which.

mod attributes;
mod binding;
mod control;
mod define;
mod fallback;
mod loops;
mod module;
mod quoting;
mod record;
mod reflect;
mod text;
mod variable;

use scam_ir::Expr;

pub(crate) use self::{
    binding::*, control::*, define::*, fallback::*, loops::*, module::*, quoting::*, record::*,
    reflect::*, text::*, variable::*,
};
use crate::{call::Call, expander::Expander};

pub(crate) type Handler = fn(&mut Expander<'_>, Call<'_>) -> Expr;
