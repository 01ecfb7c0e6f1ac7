//! The special forms, a file for each family. `dialect` says which edition has which.

mod binding;
mod control;
mod define;
mod loops;
mod module;
mod record;
mod reflect;
mod text;

use scam_ir::Expr;

pub(crate) use self::{
    binding::*, control::*, define::*, loops::*, module::*, record::*, reflect::*, text::*,
};
use crate::{call::Call, expander::Expander};

pub(crate) type Handler = fn(&mut Expander<'_>, Call<'_>) -> Expr;
