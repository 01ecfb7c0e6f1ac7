//! Rust versions of the functions of `io` that only look at files.

use std::io::ErrorKind;

use scam_engine::{FileNative, Files};

use super::encoding::demote;

pub(super) const ROUTINES: &[(&str, FileNative)] =
    &[("^io.file-lines", lines), ("^io.if-regular-file", if_regular_file)];

/// Gives the lines of a file as a vector. Leaves streams, and files that hold a NUL, to the SCAM
/// version.
fn lines(args: &[&[u8]], files: &mut Files<'_>, out: &mut Vec<u8>) -> bool {
    let Some(name) = ordinary_name(args) else { return false };
    let contents = match files.read(name) {
        Ok(contents) if !contents.contains(&0) => contents,
        Ok(_) => return false,
        Err(error) => return error.kind() == ErrorKind::NotFound,
    };
    for line in contents.split(|&byte| byte == b'\n') {
        demote(&[line], out);
        out.push(b' ');
    }
    out.pop();
    true
}

fn if_regular_file(args: &[&[u8]], files: &mut Files<'_>, out: &mut Vec<u8>) -> bool {
    let Some(name) = ordinary_name(args) else { return false };
    if files.is_file(name) {
        out.extend_from_slice(name);
    }
    true
}

/// The file name in `args`, unless it is under `/dev` or `/proc`. A name such as `/dev/stdin` means
/// something else to a command than to this process.
fn ordinary_name<'a>(args: &[&'a [u8]]) -> Option<&'a [u8]> {
    let is_special = |name: &[u8]| name.starts_with(b"/dev/") || name.starts_with(b"/proc/");
    args.first().copied().filter(|name| !is_special(name))
}
