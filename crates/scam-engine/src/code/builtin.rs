//! The names of Make's functions, and the arguments they take.

macro_rules! builtins {
    ($($variant:ident $name:literal $min:literal $max:expr;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Builtin {
            $($variant,)*
        }

        impl Builtin {
            pub(crate) fn named(name: &[u8]) -> Option<Builtin> {
                match name {
                    $($name => Some(Builtin::$variant),)*
                    _ => None,
                }
            }

            pub(crate) fn name(self) -> &'static [u8] {
                match self {
                    $(Builtin::$variant => $name,)*
                }
            }

            pub(crate) fn min_arguments(self) -> usize {
                match self {
                    $(Builtin::$variant => $min,)*
                }
            }

            /// The most arguments that the function takes. The last of them takes any further
            /// commas as text.
            pub(crate) fn max_arguments(self) -> usize {
                match self {
                    $(Builtin::$variant => $max,)*
                }
            }
        }
    };
}

builtins! {
    Abspath b"abspath" 0 1;
    Addprefix b"addprefix" 2 2;
    Addsuffix b"addsuffix" 2 2;
    And b"and" 1 usize::MAX;
    Basename b"basename" 0 1;
    Call b"call" 1 usize::MAX;
    Dir b"dir" 0 1;
    Error b"error" 0 1;
    Eval b"eval" 0 1;
    File b"file" 1 2;
    Filter b"filter" 2 2;
    FilterOut b"filter-out" 2 2;
    Findstring b"findstring" 2 2;
    Firstword b"firstword" 0 1;
    Flavor b"flavor" 0 1;
    Foreach b"foreach" 3 3;
    If b"if" 2 3;
    Info b"info" 0 1;
    Intcmp b"intcmp" 2 5;
    Join b"join" 2 2;
    Lastword b"lastword" 0 1;
    Let b"let" 3 3;
    Notdir b"notdir" 0 1;
    Or b"or" 1 usize::MAX;
    Origin b"origin" 0 1;
    Patsubst b"patsubst" 3 3;
    Realpath b"realpath" 0 1;
    Shell b"shell" 0 1;
    Sort b"sort" 0 1;
    Strip b"strip" 0 1;
    Subst b"subst" 3 3;
    Suffix b"suffix" 0 1;
    Value b"value" 0 1;
    Warning b"warning" 0 1;
    Wildcard b"wildcard" 0 1;
    Word b"word" 2 2;
    Wordlist b"wordlist" 3 3;
    Words b"words" 0 1;
}

impl Builtin {
    /// Whether the function decides for itself which arguments to expand.
    pub(crate) fn is_lazy(self) -> bool {
        use Builtin::{And, Foreach, If, Intcmp, Let, Or};
        matches!(self, And | Foreach | If | Intcmp | Let | Or)
    }
}
