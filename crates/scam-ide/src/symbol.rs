//! What is known about a name, as plain data.

use std::fmt;

use scam_report::Location;
use serde::Serialize;

/// A name, and what it stands for.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Symbol {
    /// The name as it is written where it was asked about. A bundled module may offer a definition under
    /// another name than its own.
    pub name: String,
    /// What sort of thing it is.
    pub kind: SymbolKind,
    /// Who can use it.
    pub visibility: Visibility,
    /// How many arguments it takes. Values, special forms and executable macros do not say.
    pub arity: Option<Arity>,
    /// The shape of a call, such as `(nth n vec)`, or else the name.
    pub signature: String,
    /// The parts of the signature after the name.
    pub parameters: Vec<String>,
    /// Its name in Make, if it is a global.
    pub make_name: Option<String>,
    /// The `;;` lines directly above its definition, without their semicolons: Markdown. A
    /// constructor with none of its own has those of its `data` form.
    pub doc: Option<String>,
    /// For a constructor, the type that its `data` form names.
    pub record_type: Option<String>,
    /// The name in the `require` or `use` that brings it into scope.
    pub imported_from: Option<String>,
    /// The name in its definition, or the macro call that makes it. A global that is both declared
    /// and defined is found at its `define`. What the compiler provides has no place, and neither has
    /// what comes from a `.min` object.
    pub location: Option<Location>,
    /// The whole form that defines it.
    pub extent: Option<Location>,
}

/// What sort of thing a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SymbolKind {
    /// A global function.
    Function,
    /// A global variable, or a local from a `let`, a loop or a pattern.
    Variable,
    /// A parameter of a function or of a macro.
    Parameter,
    /// From ``(define `(NAME ...) ...)``.
    Macro,
    /// From ``(define `NAME ...)`` or `let&`.
    SymbolMacro,
    /// From `defmacro`.
    ExecutableMacro,
    /// From `data`.
    Constructor,
    /// Such as `let`.
    SpecialForm,
    /// One of Make's functions.
    Builtin,
    /// What a rule of a makefile makes.
    Target,
}

/// Who can use a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Visibility {
    /// Its module exports it.
    Public,
    /// It is at the top level of its module, which does not export it.
    Private,
    /// It is bound inside a form.
    Local,
    /// The compiler provides it everywhere.
    Intrinsic,
}

/// How many arguments something takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Arity {
    /// At least this many.
    pub min: usize,
    /// At most this many, if there is a bound.
    pub max: Option<usize>,
}

impl Symbol {
    /// A symbol of which nothing else is known.
    pub(crate) fn new(name: &str, kind: SymbolKind, visibility: Visibility) -> Symbol {
        Symbol {
            name: name.into(),
            kind,
            visibility,
            arity: None,
            signature: name.into(),
            parameters: Vec::new(),
            make_name: None,
            doc: None,
            record_type: None,
            imported_from: None,
            location: None,
            extent: None,
        }
    }

    pub(crate) fn set_parameters(&mut self, parameters: Vec<String>) {
        let spaced: String = parameters.iter().flat_map(|it| [" ", it]).collect();
        self.signature = format!("({}{spaced})", self.name);
        self.parameters = parameters;
    }
}

impl Arity {
    pub(crate) fn new(arity: scam_ir::Arity) -> Arity {
        Arity { min: arity.required as usize, max: (!arity.rest).then(|| arity.named()) }
    }
}

impl fmt::Display for SymbolKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            SymbolKind::Function => "function",
            SymbolKind::Variable => "variable",
            SymbolKind::Parameter => "parameter",
            SymbolKind::Macro => "macro",
            SymbolKind::SymbolMacro => "symbol macro",
            SymbolKind::ExecutableMacro => "executable macro",
            SymbolKind::Constructor => "constructor",
            SymbolKind::SpecialForm => "special form",
            SymbolKind::Builtin => "builtin",
            SymbolKind::Target => "target",
        })
    }
}

impl fmt::Display for Visibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Visibility::Public => "public",
            Visibility::Private => "private",
            Visibility::Local => "local",
            Visibility::Intrinsic => "intrinsic",
        })
    }
}
