//! What is known of the bundled functions that programs call most.
//!
//! The Make name of such a function never changes its meaning. A program that replaces one of these
//! functions is compiled without this knowledge.

use scam_ir::{Builtin, Expr, Global, Space, runtime};

use crate::Shape;

/// How the shape of a function's result follows from those of its arguments.
#[derive(Clone, Copy)]
enum Rule {
    Number,
    /// A number or nil.
    Truth,
    Numbers,
    /// The result is some words of the last argument or, for `WordsOfAll`, of all the arguments.
    WordsOfLast,
    WordsOfAll,
    /// The result is the argument, with some letters replaced by other letters.
    SameBytes,
    /// The result is a run of the characters of the last argument.
    PartOfLast,
    Increment,
    Characters,
    Unknown,
}

fn rule(name: &str) -> Option<Rule> {
    Some(match name {
        "^math.+" | "^math.-" | "^math.*" | "^math./" | "^math.//" | "^math.mod" | "^math.^"
        | "^math.sum" | "^math.product" | "^string.string-len" | "^core.index-of" => Rule::Number,
        "^math.<" | "^math.<=" | "^math.=" | "^math.!=" | "^math.>=" | "^math.>" | "^core.eq?" => {
            Rule::Truth
        }
        "^core.urange" | "^core.indices" | "^math.range" => Rule::Numbers,
        "^core.reverse" | "^core.butlast" | "^core.dict-remove" => Rule::WordsOfLast,
        "^core.uniq" | "^core.vec-intersect" | "^core.vec-subtract" => Rule::WordsOfAll,
        "^string.string-upper" | "^string.string-lower" => Rule::SameBytes,
        "^string.string-slice" => Rule::PartOfLast,
        "^core.1+" => Rule::Increment,
        "^string.string-to-chars" => Rule::Characters,
        "^core.split" | "^core.dict-get" | "^core.dict-set" | "^core.concat-vec" | "^core.cons"
        | "^core.conj" | "^core.append" => Rule::Unknown,
        _ => return None,
    })
}

/// Whether the optimiser counts on what the function of this Make name does.
pub fn is_known(name: &str) -> bool {
    rule(name).is_some()
}

/// Whether a call of `function` is sure to run none of the program's own code.
pub fn is_leaf(function: &Global) -> bool {
    function.is_bundled() && (is_codec(function) || is_known(function.name()))
}

/// Whether the node `expr` may run code other than its operands and the functions that pass
/// `is_leaf`.
#[inline]
pub fn calls_out(expr: &Expr, is_leaf: fn(&Global) -> bool) -> bool {
    use Builtin::{Call, Eval, Foreach, Shell, Variable};
    match expr {
        Expr::Call(function, _) => !is_leaf(function),
        Expr::Apply(..) | Expr::Declared(_) | Expr::Require(_) | Expr::Continue(..) => true,
        Expr::VariableIn(..) => true,
        // In edition 1, any text that Make reads can give a global of the program a recursive value.
        Expr::Variable(global) => global.space() != Space::Quoted && !global.is_bundled(),
        // For `shell`, Make 4.4 expands the variables that are exported.
        Expr::Builtin(builtin, _) => matches!(builtin, Call | Eval | Foreach | Shell | Variable),
        _ => false,
    }
}

/// Whether `function` is one of the runtime's functions that only encode or decode.
pub fn is_codec(function: &Global) -> bool {
    use runtime::{DECODE, DEMOTE_EACH, ESCAPE, FIELD, PAIR_KEY, PAIR_VALUE};
    function.is_bundled()
        && [DECODE, DEMOTE_EACH, ESCAPE, FIELD, PAIR_KEY, PAIR_VALUE].contains(&&**function.name())
}

pub(crate) fn result(function: &Global, arguments: &[Shape]) -> Shape {
    let last = arguments.last().copied().unwrap_or(Shape::NIL);
    let all = arguments.iter().fold(Shape::NIL, |all, &it| all & it);
    match rule(function.name()) {
        Some(Rule::Number) => Shape::ALL,
        Some(Rule::Truth) => Shape::NIL,
        Some(Rule::Numbers) => Shape::NIL.without(Shape::NO_SPACE),
        Some(Rule::WordsOfLast) => last.words() & last,
        Some(Rule::WordsOfAll) => all.words(),
        Some(Rule::SameBytes) => last,
        Some(Rule::PartOfLast) => last.cut().part(),
        Some(Rule::Increment) if last.is(Shape::NO_PERCENT) => last.words().cut(),
        Some(Rule::Increment) => last.words().cut().without(Shape::NO_SPACE),
        Some(Rule::Characters) => last.cut().demoted().part().without(Shape::NO_SPACE),
        Some(Rule::Unknown) | None => Shape::UNKNOWN,
    }
}
