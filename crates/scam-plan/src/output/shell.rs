//! As much of the shell's syntax as it takes to tell quoted text from the rest.

use bstr::ByteSlice;

/// Cuts a command into the pieces that the shell takes whole: a quoted string, a backslash with the
/// byte after it, or one plain byte.
pub(super) fn pieces(mut command: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let len = match command {
            [] => return None,
            [b'\\', _, ..] => 2,
            [b'\'', rest @ ..] => rest.find_byte(b'\'').map_or(command.len(), |at| at + 2),
            [b'"', ..] => {
                let mut at = 1;
                while command.get(at).is_some_and(|&byte| byte != b'"') {
                    at += if command[at] == b'\\' { 2 } else { 1 };
                }
                command.len().min(at + 1)
            }
            _ => 1,
        };
        command.split_off(..len)
    })
}

/// A command with the same meaning, whatever its layout: on one line where it was only continued,
/// and with one blank for each run of them outside quotes.
pub(super) fn normalized(command: &[u8]) -> Vec<u8> {
    let (mut result, mut is_blank_due) = (Vec::with_capacity(command.len()), false);
    for piece in pieces(command) {
        match piece {
            b"\\\n" => {}
            b" " | b"\t" => is_blank_due = !result.is_empty() && !result.ends_with(b"\n"),
            _ => {
                if std::mem::take(&mut is_blank_due) && piece != b"\n" {
                    result.push(b' ');
                }
                match piece {
                    [b'"', ..] => result.extend(piece.replace("\\\n", "")),
                    _ => result.extend_from_slice(piece),
                }
            }
        }
    }
    result
}

/// The words of each simple command in a list or a pipeline, without redirections. What a command
/// substitution would give is not known, so it is left out.
pub(super) fn simple_commands(command: &[u8]) -> Vec<Vec<Vec<u8>>> {
    let (mut texts, mut text) = (Vec::new(), Vec::new());
    let (mut substitutions, mut is_in_backquotes) = (0, false);
    for piece in pieces(command) {
        match piece {
            b"`" => is_in_backquotes = !is_in_backquotes,
            b"(" if substitutions > 0 || text.pop_if(|last| *last == b'$').is_some() => {
                substitutions += 1;
            }
            b")" if substitutions > 0 => substitutions -= 1,
            _ if substitutions > 0 || is_in_backquotes => {}
            b"&" if text.ends_with(b">") => text.push(b'&'),
            b";" | b"&" | b"|" | b"(" | b")" | b"\n" => texts.push(std::mem::take(&mut text)),
            _ => text.extend_from_slice(piece),
        }
    }
    texts.push(text);
    texts.iter().filter_map(|text| shlex::bytes::split(text)).map(without_redirections).collect()
}

fn without_redirections(words: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let (mut kept, mut words) = (Vec::new(), words.into_iter());
    while let Some(word) = words.next() {
        match word.trim_start_with(|it| it.is_ascii_digit()) {
            b">" | b">>" | b"<" => drop(words.next()),
            [b'>' | b'<', ..] => {}
            _ => kept.push(word),
        }
    }
    kept
}
