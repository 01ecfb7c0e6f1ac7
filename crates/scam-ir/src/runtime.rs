//! The Make names of the parts of the runtime that compiled code relies on. They are defined in
//! SCAM, in the `runtime` folder of `scam-std`.

use crate::{Global, Space};

pub const DEMOTE: &str = "^demote";
/// `demote` without its first test, for text that has white space.
pub const ENCODE_SPACED: &str = "^encode-spaced";
/// `(demote-each TEXT)`: the vector of the values in TEXT, where each has `!1` for `!`, ends in
/// `!|`, and is parted from the next by a space.
pub const DEMOTE_EACH: &str = "^demote-each";
pub const PROMOTE: &str = "^promote";
/// `promote` without its first test, for a `!`, which spares most words the decoding.
pub const DECODE: &str = "^decode";
/// `(escape VALUE)`: Make text that expands to VALUE, as an argument of a call.
pub const ESCAPE: &str = "^escape";
/// Runs the function value in [`CALLEE`] on its own arguments. For two slots or more, the name
/// ends in `/` and their number.
pub const INVOKE: &str = "^invoke";
pub const CALLEE: &str = "^f";
/// `(set NAME VALUE RESULT)` assigns a data variable. [`SET_FUNCTION`] does the same for a
/// function.
pub const SET: &str = "^set-native";
pub const SET_FUNCTION: &str = "^set-native-fn";
/// Expands, in a function's frame, to its arguments from the one in [`FIRST_ARGUMENT`] on.
pub const ARGUMENTS: &str = "^arguments";
pub const FIRST_ARGUMENT: &str = "^n";
/// `(field KEY DICTIONARY)`, for a key that is already encoded.
pub const FIELD: &str = "^field";
/// `(pair-key PAIR)` and `(pair-value PAIR)`.
pub const PAIR_KEY: &str = "^pair-key";
pub const PAIR_VALUE: &str = "^pair-value";
/// `(add-tags PAIRS)` extends [`TAGS`], the dictionary of the record types that exist.
pub const ADD_TAGS: &str = "^add-tags";
pub const TAGS: &str = "^tags";
/// `and` and `or` as function values.
pub const AND: &str = "^every";
pub const OR: &str = "^some";
/// `(trace-call NAME ARG...)`, for `?` in edition 3.
pub const TRACE_CALL: &str = "^trace-call";
/// `(trace1-call NAME FUNCTION ARG...)`, for `?` in edition 1.
pub const TRACE_CALL_1: &str = "^trace1-call";
/// The functions that take the names of functions to trace. A library has its own copy of each,
/// since its globals have their own Make names.
pub const TRACERS: [&str; 3] = [TRACE, UNTRACE, TRACE_1];
pub const TRACE: &str = "^trace";
pub const UNTRACE: &str = "^untrace";
pub const TRACE_1: &str = "^trace1.trace";
/// `(loop/N ROUND DEPTH)` calls the function named ROUND on the N variables `^1`, `^2`, ... until
/// it gives something.
pub const LOOP: &str = "^loop";
/// `(next/N VALUE...)` assigns the variables `^1`, `^2`, ... for the next round of a loop.
pub const NEXT: &str = "^next";
/// `(dispatch/N VALUE...)` is a round that passes its values on to the round named in
/// [`NEXT_ROUND`].
pub const DISPATCH: &str = "^dispatch";
pub const NEXT_ROUND: &str = "^0";
/// Expands the variable that [`ROUND`] names, in the current frame, until it gives something.
pub const REPEAT: &str = "^repeat";
pub const ROUND: &str = "^round";
/// What a search has found, until its loop ends. At any other time it is nil.
pub const FOUND: &str = "^found";
/// `(bytes ESCAPES)`: the bytes that `printf` writes for octal escapes.
pub const BYTES: &str = "^bytes";
/// The variable in which an interactive entry leaves its value.
pub const VALUE: &str = "^value";
/// The top-level names of the program, for the `eval` module.
pub const HOST_NAMES: &str = "^host.names";
/// `(step FILE INDEX LOCAL...)`, which a debug build calls before a form. Only a debugger defines
/// it.
pub const STEP: &str = "^step";
/// Like [`STEP`], but called between the arguments of a call and the call itself.
pub const RESUME: &str = "^resume";
/// The suffix of a variable that tells the debugger of a library function that runs a function
/// value on its own arguments, without [`INVOKE`]. The variable's name is that of the library
/// function plus this suffix. It holds the Make names of two other variables: the one with the
/// function value, and the one that gets the result. Only a program that is watched has these
/// variables.
pub const RELAY_NOTE: &str = ".relays";

pub fn global(name: &str) -> Global {
    Global::new(Space::Make, name)
}

/// Whether `function` is one of those that only encode or decode.
pub fn is_codec(function: &Global) -> bool {
    function.is_bundled()
        && [DECODE, DEMOTE_EACH, ENCODE_SPACED, ESCAPE, FIELD, PAIR_KEY, PAIR_VALUE]
            .contains(&&**function.name())
}

/// Whether a Make name belongs to the runtime or to a bundled module. A lone `^` is a program's.
pub fn is_reserved(name: &str) -> bool {
    name.len() > 1 && name.starts_with('^')
}
