//! The primitive operations.

use serde::{Deserialize, Serialize};

macro_rules! builtins {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// One of Make's functions, given the exact values of its arguments, or one of the few
        /// primitives that the compiler treats alike.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Builtin {
            $($(#[$doc])* $variant,)*
        }

        impl Builtin {
            pub const fn name(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $name,)*
                }
            }
        }
    };
}

builtins! {
    Abspath "abspath",
    Addprefix "addprefix",
    Addsuffix "addsuffix",
    And "and",
    Basename "basename",
    Call "call",
    Dir "dir",
    Error "error",
    Eval "eval",
    Filter "filter",
    FilterOut "filter-out",
    Findstring "findstring",
    Firstword "firstword",
    Flavor "flavor",
    Foreach "foreach",
    If "if",
    Info "info",
    Join "join",
    Lastword "lastword",
    Notdir "notdir",
    Or "or",
    Origin "origin",
    Patsubst "patsubst",
    Realpath "realpath",
    Shell "shell",
    Sort "sort",
    Strip "strip",
    Subst "subst",
    Suffix "suffix",
    Value "value",
    Warning "warning",
    Wildcard "wildcard",
    Word "word",
    Wordlist "wordlist",
    Words "words",
    /// Make's `$(NAME)`, for a computed name.
    Variable "variable",
    Demote "demote",
    Promote "promote",
}

/// The most that some code may do besides giving a value. Each level allows those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Effect {
    /// The code is *pure*: it gives the same value whenever and wherever it is evaluated.
    None,
    /// The value depends on variables or files.
    Reads,
    /// The code changes something, or fails.
    Acts,
    /// The code runs other code of the program or the makefile, which may do anything.
    CallsOut,
}

impl Builtin {
    /// The effect of the builtin itself, for any operands.
    pub fn effect(self) -> Effect {
        use Builtin::*;
        match self {
            Abspath | Flavor | Origin | Realpath | Value | Wildcard => Effect::Reads,
            Error | Info | Warning | Word | Wordlist => Effect::Acts,
            // For `shell`, Make 4.4 expands the variables that are exported.
            Call | Eval | Foreach | Shell | Variable => Effect::CallsOut,
            _ => Effect::None,
        }
    }

    /// Whether the builtin may evaluate its arguments after the first never, or more than once.
    pub fn is_lazy(self) -> bool {
        matches!(self, Builtin::If | Builtin::And | Builtin::Or | Builtin::Foreach)
    }
}
