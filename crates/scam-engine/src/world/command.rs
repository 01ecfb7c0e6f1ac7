//! Turns the text of a `$(shell)` into a program and its arguments.

use crate::text::words;

/// Empty if there is nothing to run.
pub(super) fn arguments(command: &[u8], shell: &[u8], flags: &[u8]) -> Vec<Vec<u8>> {
    let command = &command[command.iter().take_while(|&&byte| words::is_blank(byte)).count()..];
    if command.is_empty() {
        return Vec::new();
    }
    if shell == b"/bin/sh"
        && matches!(flags, b"-c" | b"-ec")
        && let Some(arguments) = simple_command(command)
    {
        return arguments;
    }
    let mut arguments: Vec<_> = words::split(shell).map(<[u8]>::to_vec).collect();
    arguments.extend(split(flags, b"").unwrap_or_default());
    // Make loses the newlines of a command on its way to the shell, unless they follow a backslash.
    let is_kept = |at: usize| command[at] != b'\n' || command[..at].ends_with(b"\\");
    arguments.push((0..command.len()).filter(|&at| is_kept(at)).map(|at| command[at]).collect());
    arguments
}

/// With the default shell, Make runs a command itself if that needs nothing but splitting.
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
