//! A Python wheel that holds no Python: an installer puts the binary in the environment's `bin`.

use std::{
    env::consts::{ARCH, OS},
    fs,
    io::{Cursor, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, bail};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use sha2::{Digest, Sha256};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::{Entry, LICENCES, OLDEST_MACOS, SUMMARY, VERSION, glibc_version, read_document};

/// Where the binary is in the wheel's `.data` folder.
pub(super) const BINARY: &str = "scripts/scam";

pub(super) fn pack(installed: &[Entry], out: &Path) -> anyhow::Result<PathBuf> {
    let tag = format!("py3-none-{}", platform()?);
    let (data, info) = (format!("scam-{VERSION}.data"), format!("scam-{VERSION}.dist-info"));

    let mut entries = Vec::new();
    for Entry { path, contents } in installed {
        let path = match path.as_str() {
            super::BINARY => format!("{data}/{BINARY}"),
            _ => format!("{data}/data/{path}"),
        };
        entries.push(Entry::new(path, contents.clone()));
    }
    for licence in LICENCES {
        entries.push(Entry::new(format!("{info}/licenses/{licence}"), read_document(licence)?));
    }
    entries.push(Entry::new(format!("{info}/METADATA"), metadata()?));
    let wheel =
        format!("Wheel-Version: 1.0\nGenerator: scam-xtask\nRoot-Is-Purelib: false\nTag: {tag}\n");
    entries.push(Entry::new(format!("{info}/WHEEL"), wheel));
    entries.push(record(format!("{info}/RECORD"), &entries));

    let path = out.join(format!("scam-{VERSION}-{tag}.whl"));
    fs::write(&path, zip(&entries)?).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(path)
}

fn platform() -> anyhow::Result<String> {
    Ok(match (OS, ARCH) {
        ("linux", "x86_64" | "aarch64") => {
            format!("manylinux_{}_{ARCH}", glibc_version()?.replace('.', "_"))
        }
        ("macos", "aarch64") => format!("macosx_{OLDEST_MACOS}_0_arm64"),
        ("macos", "x86_64") => format!("macosx_{OLDEST_MACOS}_0_x86_64"),
        _ => bail!("there is no wheel for {OS} on {ARCH}"),
    })
}

fn metadata() -> anyhow::Result<Vec<u8>> {
    let licence = env!("CARGO_PKG_LICENSE");
    let files = LICENCES.map(|name| format!("License-File: {name}\n")).concat();
    let headers = format!(
        "Metadata-Version: 2.4\n\
         Name: scam\n\
         Version: {VERSION}\n\
         Summary: {SUMMARY}\n\
         License-Expression: {licence}\n\
         {files}\
         Description-Content-Type: text/markdown\n\n"
    );
    Ok([headers.into_bytes(), read_document("README.md")?].concat())
}

/// The list of every file with its hash and size. It names itself too, without those.
fn record(path: String, entries: &[Entry]) -> Entry {
    let mut text = String::new();
    for entry in entries {
        let hash = URL_SAFE_NO_PAD.encode(Sha256::digest(&entry.contents));
        text += &format!("{},sha256={hash},{}\n", entry.path, entry.contents.len());
    }
    text += &format!("{path},,\n");
    Entry::new(path, text)
}

fn zip(entries: &[Entry]) -> anyhow::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for entry in entries {
        let options = SimpleFileOptions::default().unix_permissions(entry.mode());
        archive.start_file(&entry.path, options)?;
        archive.write_all(&entry.contents)?;
    }
    Ok(archive.finish()?.into_inner())
}
