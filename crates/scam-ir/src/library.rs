//! What the bundled library says of its own functions, and the few of them that the compiler knows by
//! name.
//!
//! ```text
//! (define (uniq vec)
//!   &public &pure (&takes vector) (&gives words-of-all)
//!   ...)
//! ```
//!
//! Only the library can have attributes, and bundling checks them.

use serde::{Deserialize, Serialize};

use crate::{Global, runtime};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attributes {
    /// `&pure` or `&leaf`.
    pub conduct: Option<Conduct>,
    /// `&known`: the function is an [`Item`].
    pub is_known: bool,
    /// `&opaque`: the function is never inlined, since the linker or the engine looks for its calls.
    pub is_opaque: bool,
    /// `&void`: the result is always nil.
    pub is_void: bool,
    /// `(&takes ...)`: what each of the first parameters must be.
    pub takes: Vec<Takes>,
    /// `(&gives ...)`.
    pub gives: Option<Gives>,
}

/// What a call of a function may do besides giving a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Conduct {
    /// It has no effect, cannot fail, and gives the same for the same arguments.
    Pure,
    /// It runs none of the program's code.
    Leaf,
}

/// Defines an enum each of whose variants has a name in SCAM or in Make.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$note:meta])* $variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum $type {
            $($(#[$note])* $variant,)*
        }

        impl $type {
            pub const ALL: &[$type] = &[$($type::$variant,)*];

            pub const fn name(self) -> &'static str {
                match self {
                    $($type::$variant => $name,)*
                }
            }

            pub fn named(name: &str) -> Option<$type> {
                match name {
                    $($name => Some($type::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

named! {
    /// What a parameter must be.
    Takes {
        Any "any",
        Number "number",
        /// A position that counts from 1.
        Index "index",
        Vector "vector",
        Text "text",
        /// A word list.
        Words "words",
        Dictionary "dictionary",
        /// A key that is looked up in the parameter that is a dictionary.
        Key "key",
        /// Patterns with `%`.
        Pattern "pattern",
        /// Patterns of file names, with `*`.
        Glob "glob",
        /// Text that is looked for, or put between the parts of another parameter.
        Delimiter "delimiter",
        Function "function",
        /// Text that is printed or written to a file.
        Output "output",
        /// The name of a file.
        Path "path",
        /// A vector of such names.
        Paths "paths",
        /// Text for the shell.
        Command "command",
        /// A vector of such texts.
        Commands "commands",
        /// Text that Make evaluates.
        Make "make",
    }
}

named! {
    /// What a function's result is, given its arguments.
    Gives {
        /// A number or `NaN`.
        Number "number",
        /// A number, if the arguments are numbers.
        Numeric "numeric",
        /// Digits, with no needless zero.
        Natural "natural",
        /// 1 or nil.
        Truth "truth",
        /// A vector of numbers.
        Numbers "numbers",
        /// A vector that the function has encoded.
        Vector "vector",
        /// Some words of the last argument, which keep their blanks.
        WordsOfLast "words-of-last",
        /// Some words of the arguments, in normal form.
        WordsOfAll "words-of-all",
        /// Some pairs of the first argument in normal form, if that is a dictionary, or else the second.
        PairsOfFirst "pairs-of-first",
        /// A dictionary from the keys of the argument to vectors of its values.
        Collated "collated",
        /// The argument with some letters in the place of others.
        Recased "recased",
        /// The same, and with `_` in the place of some other characters than the space.
        Identifiers "identifiers",
        /// A run of the characters of the last argument.
        PartOfLast "part-of-last",
        /// The argument plus one.
        Successor "successor",
        /// The vector of the characters of the argument.
        Characters "characters",
    }
}

named! {
    /// The functions of the library that the compiler treats specially or calls by itself, with their
    /// Make names. Each has the attribute `&known`.
    Item {
        AddAll "^math.add-all",
        All "^list.all?",
        Any "^list.any?",
        Append "^core.append",
        AtLeast "^math.>=",
        AtMost "^math.<=",
        Butlast "^core.butlast",
        ConcatVec "^core.concat-vec",
        Conj "^core.conj",
        Cons "^core.cons",
        DictGet "^core.dict-get",
        DictKey "^core.dict-key",
        DictSet "^core.dict-set",
        DictValue "^core.dict-value",
        EndsWith "^text.ends-with?",
        Equal "^core.eq?",
        Foldl "^core.foldl",
        Foldr "^core.foldr",
        Format "^core.format",
        Greater "^math.>",
        IndexOf "^core.index-of",
        Indices "^core.indices",
        LatestPairs "^core.latest-pairs",
        LatestValue "^core.latest-value",
        Less "^math.<",
        Memoize "^core.memoize",
        NameApply "^name-apply",
        NaturalBelow "^core.natural<?",
        Plus "^math.+",
        Printf "^core.printf",
        RemovePrefix "^text.remove-prefix",
        RemoveSuffix "^text.remove-suffix",
        Reverse "^core.reverse",
        RunTest "^test.run-test",
        SameNumber "^math.=",
        Split "^core.split",
        Sprintf "^core.sprintf",
        StartsWith "^text.starts-with?",
        Successor "^core.1+",
        Trim "^text.trim",
        Vsprintf "^core.vsprintf",
    }
}

impl Item {
    /// The item that `global` is, if any.
    pub fn of(global: &Global) -> Option<Item> {
        Item::named(global.name()).filter(|_| global.is_bundled())
    }

    pub fn global(self) -> Global {
        runtime::global(self.name())
    }
}
