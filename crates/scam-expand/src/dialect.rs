//! All the ways in which the editions differ after parsing, as one table for each edition.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use scam_ir::{Arity, Builtin, Space};
use scam_syntax::Edition;

use crate::{
    forms::Encoding,
    special::{self, Handler},
};

/// A name that the compiler itself provides.
#[derive(Clone, Copy)]
pub enum Intrinsic {
    /// A special form, with its shape as the manual writes it.
    Special(&'static str),
    Builtin(Arity),
    Variable,
}

/// The special forms and builtins of an edition. Its other implicit names are in its prelude.
pub fn intrinsics(edition: Edition) -> impl Iterator<Item = (&'static str, Intrinsic)> {
    Dialect::of(edition).keywords.iter().map(|(&name, keyword)| match *keyword {
        Keyword::Special(usage, _) => (name, Intrinsic::Special(usage)),
        Keyword::Builtin(_, arity) => (name, Intrinsic::Builtin(arity)),
        Keyword::AllArguments => (name, Intrinsic::Variable),
    })
}

pub(crate) struct Dialect {
    pub(crate) keywords: FxHashMap<&'static str, Keyword>,
    pub(crate) flags: &'static [(&'static str, Flag)],
    pub(crate) space: Space,
    pub(crate) forms: Encoding,
    pub(crate) exports_by_default: bool,
    /// Calls of functions, not only of macros, must have the right number of arguments.
    pub(crate) checks_calls: bool,
    /// Targets may destructure a value, and parameters may be `?optional` or `...rest`.
    pub(crate) has_patterns: bool,
    /// A macro or builtin that is not called stands for an equivalent function.
    pub(crate) macros_are_values: bool,
    /// A variable's value may be a block of several expressions.
    pub(crate) values_are_blocks: bool,
    /// `let` may bind nothing, and `when` may do nothing.
    pub(crate) allows_empty_forms: bool,
    /// `require` of a module with executable macros runs that module in the compiler, whether or
    /// not the macros are used.
    pub(crate) require_loads_macros: bool,
    /// An error in the body of a macro counts even if the macro is never used.
    pub(crate) checks_unused_macros: bool,
    /// In an argument of a macro, the current line is that of the macro's call.
    pub(crate) arguments_take_line_of_call: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Keyword {
    Special(&'static str, Handler),
    Builtin(Builtin, Arity),
    AllArguments,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flag {
    Public,
    Private,
    Native,
    Inline,
    Ignored,
}

impl Dialect {
    pub(crate) fn of(edition: Edition) -> &'static Dialect {
        static ONE: LazyLock<Dialect> = LazyLock::new(edition_1);
        static THREE: LazyLock<Dialect> = LazyLock::new(edition_3);
        match edition {
            Edition::One => &ONE,
            Edition::Three => &THREE,
        }
    }
}

fn edition_1() -> Dialect {
    let specials: &[(&str, Handler)] = &[
        ("(use MODULE)", special::use_module),
        ("(unless TEST BODY...)", special::unless),
        ("(vector ITEM...)", special::vector),
        ("(for NAME VECTOR BODY...)", special::for_name),
        ("(foreach NAME LIST BODY)", special::foreach_name),
        ("(global-name NAME)", special::native_name),
        ("(local-to-global NAME)", special::local_to_global),
        ("(? FUNCTION ARG...)", special::trace_value),
    ];
    let one = Arity::exactly(1);
    let builtins = [
        ("and", Builtin::And, Arity::at_least(1)),
        ("or", Builtin::Or, Arity::at_least(1)),
        ("call", Builtin::Call, Arity::at_least(1)),
        ("eval", Builtin::Eval, one),
        ("flavor", Builtin::Flavor, one),
        ("info", Builtin::Info, one),
        ("origin", Builtin::Origin, one),
        ("strip", Builtin::Strip, one),
        ("value", Builtin::Value, one),
        ("warning", Builtin::Warning, one),
        (".foreach", Builtin::Foreach, Arity::exactly(3)),
        (".subst", Builtin::Subst, Arity::exactly(3)),
    ];
    let mut keywords = keywords(specials, &builtins);
    keywords.insert("*args*", Keyword::AllArguments);
    Dialect {
        keywords,
        flags: &[("&private", Flag::Private), ("&global", Flag::Native), ("&inline", Flag::Inline)],
        space: Space::Program,
        forms: Encoding::Vectors,
        exports_by_default: true,
        checks_calls: false,
        has_patterns: false,
        macros_are_values: false,
        values_are_blocks: false,
        allows_empty_forms: true,
        require_loads_macros: false,
        checks_unused_macros: false,
        arguments_take_line_of_call: false,
    }
}

fn edition_3() -> Dialect {
    let specials: &[(&str, Handler)] = &[
        ("(.. VALUE...)", special::concat),
        ("(._. VALUE...)", special::spaced),
        ("(data TYPE (CONSTRUCTOR MEMBER...)...)", special::data),
        ("(case VALUE (PATTERN BODY...)...)", special::case),
        ("(for (TARGET VECTOR) BODY...)", special::for_items),
        ("(append-for (TARGET VECTOR) BODY...)", special::append_for),
        ("(concat-for (TARGET VECTOR ?DELIMITER) BODY...)", special::concat_for),
        ("(foreach (TARGET LIST ?DELIMITER) BODY...)", special::foreach_words),
        ("(native-name NAME)", special::native_name),
        ("(current-file)", special::current_file),
        ("(? FUNCTION ARG...)", special::trace_function),
    ];
    let one = Arity::exactly(1);
    let builtins = [
        ("and", Builtin::And, Arity::at_least(0)),
        ("or", Builtin::Or, Arity::at_least(0)),
        ("native-call", Builtin::Call, Arity::at_least(1)),
        ("native-eval", Builtin::Eval, one),
        ("native-flavor", Builtin::Flavor, one),
        ("native-origin", Builtin::Origin, one),
        ("native-strip", Builtin::Strip, one),
        ("native-value", Builtin::Value, one),
        ("native-var", Builtin::Variable, one),
    ];
    Dialect {
        keywords: keywords(specials, &builtins),
        flags: &[("&public", Flag::Public), ("&native", Flag::Native), ("&private", Flag::Ignored)],
        space: Space::Quoted,
        forms: Encoding::Records,
        exports_by_default: false,
        checks_calls: true,
        has_patterns: true,
        macros_are_values: true,
        values_are_blocks: true,
        allows_empty_forms: false,
        require_loads_macros: true,
        checks_unused_macros: true,
        arguments_take_line_of_call: true,
    }
}

const COMMON_SPECIALS: &[(&str, Handler)] = &[
    ("(begin EXPR...)", special::begin),
    ("(cond (TEST BODY...)...)", special::cond),
    ("(when TEST BODY...)", special::when),
    ("(lambda (PARAMETER...) BODY...)", special::lambda),
    ("(let ((NAME VALUE)...) BODY...)", special::let_values),
    ("(let& ((NAME VALUE)...) BODY...)", special::let_macros),
    ("(let-global ((NAME VALUE)...) BODY...)", special::let_global),
    ("(let-var ((NAME VALUE)...) BODY...)", special::let_var),
    ("(set NAME VALUE ?RESULT)", special::set),
    ("(define NAME-OR-SIGNATURE FLAG... BODY...)", special::define),
    ("(declare NAME-OR-SIGNATURE FLAG...)", special::declare),
    ("(defmacro (NAME PARAMETER...) BODY...)", special::defmacro),
    ("(require MODULE ?&private)", special::require),
    ("(concat VALUE...)", special::concat),
    ("(subst FROM TO {FROM TO}... TEXT)", special::subst),
    ("(print VALUE...)", special::print),
    ("(current-file-line)", special::current_file_line),
    ("(current-env)", special::current_env),
    ("(quote FORM)", special::quotation),
    ("(quasiquote FORM)", special::quotation),
    ("(unquote EXPR)", special::quotation),
    ("(unquote-splicing EXPR)", special::quotation),
];

/// The special forms that only the executable macros of the bundled library can name.
const LIBRARY_SPECIALS: &[(&str, Handler)] = &[
    ("(splice FORM...)", special::splice),
    ("(let-lasting ((NAME VALUE)...) BODY...)", special::let_lasting),
    ("(let-fallback TEST MEMBER BODY...)", special::let_fallback),
];

pub(crate) fn library_keyword(name: &str) -> Option<Keyword> {
    let &(usage, handler) = LIBRARY_SPECIALS.iter().find(|it| name_in(it.0) == name)?;
    Some(Keyword::Special(usage, handler))
}

fn name_in(usage: &str) -> &str {
    usage[1..].split([' ', ')']).next().unwrap_or(usage)
}

/// The builtins that both editions have under Make's own names.
const COMMON_BUILTINS: &[(Arity, &[Builtin])] = {
    use Builtin::*;
    &[
        (Arity::exactly(1), &[Abspath, Basename, Dir, Notdir, Realpath, Suffix, Wildcard]),
        (Arity::exactly(1), &[Error, Firstword, Lastword, Shell, Sort, Words]),
        (Arity::exactly(2), &[Addprefix, Addsuffix, Filter, FilterOut, Findstring, Join, Word]),
        (Arity::exactly(3), &[Patsubst, Wordlist]),
        (Arity { required: 2, optional: 1, rest: false }, &[If]),
    ]
};

fn keywords(
    specials: &[(&'static str, Handler)],
    builtins: &[(&'static str, Builtin, Arity)],
) -> FxHashMap<&'static str, Keyword> {
    let mut keywords = FxHashMap::default();
    for &(usage, handler) in COMMON_SPECIALS.iter().chain(specials) {
        keywords.insert(name_in(usage), Keyword::Special(usage, handler));
    }
    for &(arity, group) in COMMON_BUILTINS {
        keywords.extend(group.iter().map(|&it| (it.name(), Keyword::Builtin(it, arity))));
    }
    keywords.extend(builtins.iter().map(|&(name, it, arity)| (name, Keyword::Builtin(it, arity))));
    keywords
}
