//! `cargo xtask dist`, on the debug binary. The tests need `python3` with its `venv` module.

use std::{
    env, fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
    process::Command,
};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Fails unless the RECORD of a wheel lists exactly its files, each with the right hash and size. pip does
/// not look.
const CHECK_RECORD: &str = "
import base64, csv, hashlib, sys, zipfile
wheel = zipfile.ZipFile(sys.argv[1])
*names, record = wheel.namelist()
digest = lambda data: base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip('=')
row = lambda name, data: [name, 'sha256=' + digest(data), str(len(data))]
expected = [row(name, wheel.read(name)) for name in names] + [[record, '', '']]
assert list(csv.reader(wheel.read(record).decode().splitlines())) == expected
";

#[test]
fn the_wheel_works_in_a_fresh_environment_without_rust() {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path();
    let wheel = pack("wheel", home);
    run(Command::new("python3").args(["-c", CHECK_RECORD]).arg(&wheel));
    run(Command::new("python3").args(["-m", "venv"]).arg(home.join("venv")));

    // A system's own folders may have Rust in them, so PATH has only links to these.
    fs::create_dir(home.join("tools")).unwrap();
    for tool in ["bash", "echo", "make", "touch", "uname"] {
        symlink(find_program(tool), home.join("tools").join(tool)).unwrap();
    }
    let path = env::join_paths([home.join("venv/bin"), home.join("tools")]).unwrap();
    let shell = |script: &str| {
        let mut shell = Command::new("/bin/sh");
        shell.env_clear().env("PATH", &path).env("HOME", home).env("WHEEL", &wheel);
        run(shell.current_dir(home).args(["-ec", script]))
    };

    assert_eq!(shell("for it in cargo rustc scam; do command -v $it || true; done"), "");
    shell("python -m pip install --no-index --disable-pip-version-check \"$WHEEL\"");
    assert_eq!(shell("scam --version"), format!("scam {VERSION}\n"));
    assert_eq!(shell("scam new demo >&2; cd demo; make -s"), "build/main.o build/util.o\n");
    assert!(home.join("venv/share/man/man1/scam.1").is_file());
    shell("python -m pip uninstall --yes scam");
    assert!(!home.join("venv/bin/scam").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn the_deb_has_the_binary_the_man_page_and_the_completions() {
    let folder = tempfile::tempdir().unwrap();
    if Command::new("dpkg-deb").arg("--version").output().is_err() {
        let refusal = dist("deb", folder.path()).output().unwrap();
        assert!(String::from_utf8_lossy(&refusal.stderr).contains("with dpkg-deb"));
        return;
    }
    let package = pack("deb", folder.path());
    let fields = run(Command::new("dpkg-deb").arg("-f").arg(&package).args(["Package", "Version"]));
    assert_eq!(fields, format!("Package: scam\nVersion: {VERSION}\n"));

    let listing = run(Command::new("dpkg-deb").arg("--contents").arg(&package));
    let mut files = Vec::new();
    for line in listing.lines().filter(|line| !line.starts_with("drwxr-xr-x root/root")) {
        let words: Vec<&str> = line.split_whitespace().collect();
        files.push(format!("{} {} {}", words[0], words[1], words[5]));
    }
    let expected = [
        "-rwxr-xr-x root/root ./usr/bin/scam",
        "-rw-r--r-- root/root ./usr/share/bash-completion/completions/scam",
        "-rw-r--r-- root/root ./usr/share/doc/scam/README.md",
        "-rw-r--r-- root/root ./usr/share/doc/scam/copyright",
        "-rw-r--r-- root/root ./usr/share/fish/vendor_completions.d/scam.fish",
        "-rw-r--r-- root/root ./usr/share/man/man1/scam.1.gz",
        "-rw-r--r-- root/root ./usr/share/zsh/vendor-completions/_scam",
    ];
    assert_eq!(files, expected);
}

#[test]
fn the_tarball_holds_a_prefix() {
    let folder = tempfile::tempdir().unwrap();
    let tarball = pack("tarball", folder.path());
    let mut tar = Command::new("tar");
    run(tar.current_dir(&folder).arg("-xzf").arg(tarball).arg("--strip-components=1"));
    let version = run(Command::new(folder.path().join("bin/scam")).arg("--version"));
    assert_eq!(version, format!("scam {VERSION}\n"));
    assert!(folder.path().join("share/zsh/site-functions/_scam").is_file());
}

#[test]
fn the_extension_has_the_version_of_the_compiler() {
    for name in ["package.json", "package-lock.json"] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../editors/vscode").join(name);
        let json: serde_json::Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
        assert_eq!(json["version"], VERSION, "{name}");
    }
}

fn dist(format: &str, out: &Path) -> Command {
    let xtask = Path::new(env!("CARGO_BIN_EXE_xtask"));
    let scam = xtask.with_file_name("scam");
    assert!(scam.is_file(), "{} is not built: test with --workspace", scam.display());
    let mut command = Command::new(xtask);
    command.args(["dist", format, "--binary"]).arg(scam).arg("--out").arg(out);
    command
}

/// Makes one package in `out`, and gives its path.
fn pack(format: &str, out: &Path) -> PathBuf {
    run(&mut dist(format, out)).trim_end().strip_prefix("wrote ").unwrap().into()
}

fn find_program(name: &str) -> PathBuf {
    let path = env::var_os("PATH").unwrap();
    env::split_paths(&path).map(|folder| folder.join(name)).find(|it| it.is_file()).unwrap()
}

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
