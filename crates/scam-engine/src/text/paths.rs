//! The parts of file names.

pub(crate) fn dir(name: &[u8]) -> &[u8] {
    match last_part(name) {
        0 => b"./",
        start => &name[..start],
    }
}

pub(crate) fn notdir(name: &[u8]) -> &[u8] {
    &name[last_part(name)..]
}

pub(crate) fn suffix(name: &[u8]) -> Option<&[u8]> {
    let at = name.iter().rposition(|&byte| byte == b'.' || byte == b'/')?;
    (name[at] == b'.').then(|| &name[at..])
}

pub(crate) fn basename(name: &[u8]) -> &[u8] {
    &name[..name.len() - suffix(name).map_or(0, <[u8]>::len)]
}

/// `$(abspath)` of one name: `.` and `..` are resolved without asking the file system.
pub(crate) fn absolute(name: &[u8], directory: &[u8]) -> Vec<u8> {
    let start = if name.starts_with(b"/") { &[] } else { directory };
    let mut path = Vec::new();
    for part in [start, name].into_iter().flat_map(|path| path.split(|&byte| byte == b'/')) {
        match part {
            b"" | b"." => {}
            b".." => path.truncate(last_part(&path).saturating_sub(1)),
            _ => {
                path.push(b'/');
                path.extend_from_slice(part);
            }
        }
    }
    if path.is_empty() { b"/".to_vec() } else { path }
}

/// `name` without a leading `./`, which Make drops from the names of targets and makefiles.
pub fn without_dot_slash(mut name: &[u8]) -> &[u8] {
    while let [b'.', b'/', rest @ ..] = name
        && let Some(start) = rest.iter().position(|&byte| byte != b'/')
    {
        name = &rest[start..];
    }
    name
}

/// Splits a list of file names, in which a backslash protects a blank.
pub fn split_names(list: &[u8]) -> Vec<Vec<u8>> {
    use super::words::{is_blank, trim_start};
    let mut names = Vec::new();
    let mut rest = trim_start(list);
    while !rest.is_empty() {
        let mut name = Vec::new();
        while let [byte, after @ ..] = rest {
            rest = after;
            if is_blank(*byte) {
                let slashes = name.iter().rev().take_while(|&&byte| byte == b'\\').count();
                name.truncate(name.len() - slashes.div_ceil(2));
                if slashes % 2 == 0 {
                    break;
                }
            }
            name.push(*byte);
        }
        names.push(name);
        rest = trim_start(rest);
    }
    names
}

/// The name of an existing file, as one name in a rule or after `include`.
pub(crate) fn escape(name: &[u8]) -> Vec<u8> {
    let is_special = |byte: &u8| b" :*?[".contains(byte);
    name.iter()
        .flat_map(|byte| is_special(byte).then_some(b'\\').into_iter().chain([*byte]))
        .collect()
}

fn last_part(name: &[u8]) -> usize {
    name.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)
}
