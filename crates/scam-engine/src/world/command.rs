//! Turns the text of a `$(shell)` into a program and its arguments.

use bstr::ByteSlice;

use crate::text::{paths, words};

/// The program and arguments that run `command`, or nothing if there is nothing to run. `one_shell`
/// says that `.ONESHELL` is a target.
pub(super) fn arguments(
    command: &[u8],
    shell: &[u8],
    flags: &[u8],
    one_shell: bool,
) -> Vec<Vec<u8>> {
    let command = &command[command.iter().take_while(|&&byte| words::is_blank(byte)).count()..];
    if command.is_empty() {
        return Vec::new();
    }
    if shell == b"/bin/sh"
        && matches!(flags, b"-c" | b"-ec")
        && !(one_shell && command.contains(&b'\n'))
        && let Some(arguments) = simple_command(command)
    {
        return arguments;
    }
    let mut arguments: Vec<_> = words::split(shell).map(<[u8]>::to_vec).collect();
    arguments.extend(split(flags, b"").unwrap_or_default());
    if one_shell {
        arguments.push(if is_bourne_shell(shell) {
            without_recipe_prefixes(command)
        } else {
            command.to_vec()
        });
        return arguments;
    }
    // Make loses the newlines of a command on its way to the shell, unless they follow a backslash.
    let is_kept = |at: usize| command[at] != b'\n' || command[..at].ends_with(b"\\");
    arguments.push((0..command.len()).filter(|&at| is_kept(at)).map(|at| command[at]).collect());
    arguments
}

/// Whether Make takes a value of `SHELL` for a shell of the POSIX kind.
pub fn is_bourne_shell(shell: &[u8]) -> bool {
    "sh bash ksh rksh zsh ash dash".split(' ').any(|name| name.as_bytes() == paths::notdir(shell))
}

/// Drops the blanks and the `@`, `-` and `+` that start each line, as if the lines were a recipe.
pub fn without_recipe_prefixes(script: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(script.len());
    for line in script.lines_with_terminator() {
        let start =
            if result.ends_with(b"\\\n") { Some(0) } else { line.find_not_byteset(" \t@-+") };
        result.extend_from_slice(&line[start.unwrap_or(line.len())..]);
    }
    result
}

/// The words of a command that needs nothing but splitting. With the default shell, Make runs such
/// a command itself.
fn simple_command(command: &[u8]) -> Option<Vec<Vec<u8>>> {
    const SHELL_WORDS: &str = ". : alias bg break case cd command continue eval exec exit export fc fg \
        for getopts hash if jobs login logout read readonly return set shift test times trap type \
        ulimit umask unalias unset wait while";
    let arguments = split(command, b"#;\"*?[]&|<>(){}$`^~!")?;
    let needs_shell = |program: &Vec<u8>| {
        program.contains(&b'=') || SHELL_WORDS.split(' ').any(|word| word.as_bytes() == program)
    };
    (!arguments.first().is_some_and(needs_shell)).then_some(arguments)
}

/// Splits at blanks, minding single quotes and backslashes. Gives up at any of `special`.
fn split(mut text: &[u8], special: &[u8]) -> Option<Vec<Vec<u8>>> {
    let mut arguments = Vec::new();
    let mut word: Option<Vec<u8>> = None;
    loop {
        text = match text {
            [] | [b'\\'] => break,
            [b'\\', b'\n', rest @ ..] => rest,
            [b'\'', rest @ ..] => {
                let end = memchr::memchr(b'\'', rest)?;
                word.get_or_insert_default().extend_from_slice(&rest[..end]);
                &rest[end + 1..]
            }
            [byte, ..] if special.contains(byte) => return None,
            [b' ' | b'\t', rest @ ..] => {
                arguments.extend(word.take());
                words::trim_start(rest)
            }
            [b'\\', byte, rest @ ..] | [byte, rest @ ..] => {
                word.get_or_insert_default().push(*byte);
                rest
            }
        };
    }
    arguments.extend(word);
    Some(arguments)
}
