//! What one makefile defines, uses and includes.

mod foreign;
mod walk;

use scam_db::{Db, File};
use scam_ir::Name;
use scam_make_syntax::{TextRange, ast::Operator};

pub use self::foreign::Foreign;
use crate::{Text, is_generated, parse};

/// Each list is in the order of the text.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Index {
    pub definitions: Vec<Definition>,
    /// The uses of variables whose names are written out.
    pub uses: Vec<Use>,
    pub targets: Vec<Target>,
    pub includes: Vec<Include>,
    /// The text of each `eval`, and of whatever else can define variables, such as `load`.
    pub evaluated: Vec<Text>,
    /// It has a bare `export`, or `.EXPORT_ALL_VARIABLES`.
    pub exports_all: bool,
    /// Why it is no GNU makefile. All else is then empty.
    pub foreign: Option<Foreign>,
}

/// An assignment or a `define`.
#[derive(Debug, PartialEq, Eq)]
pub struct Definition {
    /// It has [`ANY`](crate::ANY) for each part that is computed.
    pub name: Name,
    pub range: TextRange,
    /// The whole statement.
    pub extent: TextRange,
    pub operator: Operator,
    pub value: Text,
    pub is_target_specific: bool,
    /// The innermost branch of a conditional around it.
    pub branch: Option<TextRange>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Use {
    pub name: Name,
    pub range: TextRange,
    pub kind: UseKind,
    pub owner: Owner,
    /// The character just after a reference, if that is literal text.
    pub follower: Option<char>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UseKind {
    /// `$(NAME)`.
    Reference,
    /// `$N`.
    Short,
    /// `$(NAME:FROM=TO)`.
    Substitution,
    Call,
    /// `$$(call NAME)`, in a template for `eval`.
    EscapedCall,
    /// `ifdef`, `origin` or `flavor`.
    Test,
    /// `$(value NAME)`.
    Value,
    /// The variable of a `foreach` or a `let`.
    Bind,
    /// `$(eval NAME = ...)`.
    Assign,
    /// `NAME=` in a command that runs Make.
    Pass,
    Export,
    /// `unexport` or `undefine`.
    Withdraw,
}

/// The text that holds a use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// The value of the definition with this index.
    Value(usize),
    /// The recipe of a pattern rule, a static pattern rule or a suffix rule.
    PatternRecipe,
    Other,
}

/// A word of a rule.
#[derive(Debug, PartialEq, Eq)]
pub struct Target {
    /// As it is written, with any references.
    pub name: Name,
    pub range: TextRange,
    /// The line of the rule.
    pub extent: TextRange,
    pub is_prerequisite: bool,
    pub has_recipe: bool,
}

/// A word of an `include`.
#[derive(Debug, PartialEq, Eq)]
pub struct Include {
    pub files: Text,
    pub range: TextRange,
    pub branch: Option<TextRange>,
}

/// For a file that scam generated, it has only the definitions.
#[salsa::tracked]
pub fn index(db: &dyn Db, file: File) -> Index {
    if let Some(foreign) = foreign::find(db, file) {
        return Index { foreign: Some(foreign), ..Index::default() };
    }
    let index = walk::walk(&parse(db, file).makefile(), file.text(db));
    match is_generated(db, file) {
        true => Index { definitions: index.definitions, ..Index::default() },
        false => index,
    }
}

impl Definition {
    /// Whether it makes a variable whose value is expanded once and for all.
    pub fn is_immediate(&self) -> bool {
        matches!(self.operator, Operator::Simple | Operator::Escaped | Operator::Shell)
    }

    /// Whether it uses `$1` or its like.
    pub fn is_function(&self) -> bool {
        !self.is_immediate() && self.value.parameter_count() > 0
    }

    /// Whether a person might have chosen the name, as none would those that a library keeps to itself.
    pub fn has_plain_name(&self) -> bool {
        self.name.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }
}

impl UseKind {
    pub fn expands(self) -> bool {
        matches!(self, UseKind::Reference | UseKind::Short | UseKind::Substitution | UseKind::Call)
    }
}
