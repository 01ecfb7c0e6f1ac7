//! `scam fmt`. The layouts themselves are tested in `scam-fmt`.

use std::{
    fs::{self, Permissions},
    os::unix::fs::{PermissionsExt, symlink},
};

use crate::support::{Sandbox, run};

const UNTIDY: &str = "(when 1\n2)";
const TIDY: &str = "(when 1\n  2)\n";

#[test]
fn formats_the_sources_under_a_folder() {
    let sandbox = Sandbox::new();
    for name in ["a.scm", "sub/b.scm", ".hidden/c.scm", "notes.txt"] {
        sandbox.write(name, UNTIDY);
    }
    let checked = sandbox.scam(&["fmt", "--check"]);
    assert_eq!(checked.status, 1);
    assert_eq!(checked.stdout, b"a.scm is not formatted\nsub/b.scm is not formatted\n");
    assert_eq!(sandbox.read("a.scm"), UNTIDY.as_bytes());

    assert_eq!(sandbox.scam(&["fmt"]).success(), "");
    assert_eq!(sandbox.read("sub/b.scm"), TIDY.as_bytes());
    assert_eq!(sandbox.read(".hidden/c.scm"), UNTIDY.as_bytes());
    assert_eq!(sandbox.read("notes.txt"), UNTIDY.as_bytes());
    sandbox.scam(&["fmt", "--check"]).success();
}

#[test]
fn ignored_files_are_skipped_unless_they_are_named() {
    let sandbox = Sandbox::new();
    let rules = "# c.scm\nvendor/\n/top.scm\n*.gen.scm \n!keep.gen.scm\nsrc/**/[^a]x.scm\n\\#*\r\n";
    sandbox.write(".gitignore", rules).write(".git/info/exclude", "mine.scm");
    sandbox.write("src/.ignore", "local.scm\n!b.gen.scm");
    let kept =
        ["c.scm", "keep.gen.scm", "src/ax.scm", "src/b.gen.scm", "src/top.scm", "z/local.scm"];
    let ignored = "vendor/a src/vendor/a top a.gen src/bx src/d/bx #a mine src/local src/c.gen";
    kept.iter().for_each(|name| _ = sandbox.write(name, UNTIDY));
    ignored.split(' ').for_each(|name| _ = sandbox.write(format!("{name}.scm"), "(oops\n1)"));
    let listed = |path| {
        let output = sandbox.scam(&["fmt", "--check", path]).stdout;
        String::from_utf8(output).unwrap().replace(" is not formatted", "")
    };
    assert_eq!(listed("."), kept.join("\n") + "\n");
    assert_eq!(listed("src"), kept[2..5].join("\n") + "\n");
    assert_eq!([listed("vendor"), listed("top.scm")], ["vendor/a.scm\n", "top.scm\n"]);
    sandbox.scam(&["check"]).success();
}

#[test]
fn a_dash_is_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", UNTIDY);
    let fmt = |flags: &[&str], text: &str| {
        run(sandbox.command("scam").arg("fmt").args(flags), text.as_bytes())
    };
    assert_eq!(fmt(&["-"], UNTIDY).success(), TIDY);
    assert_eq!(fmt(&["--check", "-"], TIDY).success(), "");
    assert_eq!(fmt(&["--check", "-"], UNTIDY).status, 1);
    assert!(fmt(&["-"], "\n(a").failure().contains("[stdin]:2:1"));
    assert_eq!(sandbox.read("a.scm"), UNTIDY.as_bytes());
}

#[test]
fn a_broken_file_is_left_alone_and_the_others_are_not() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scm", "(when 1\n2").write("b.scm", UNTIDY);
    assert!(sandbox.scam(&["fmt"]).failure().contains("a.scm:1:1"));
    assert_eq!(sandbox.read("a.scm"), b"(when 1\n2");
    assert_eq!(sandbox.read("b.scm"), TIDY.as_bytes());
    assert!(sandbox.scam(&["fmt", "c.scm"]).failure().contains("cannot read c.scm"));
}

#[test]
fn encodings_and_line_ends_stay() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| [b"; caf\xe9\n", text.as_bytes()].concat(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let sandbox = Sandbox::new();
    for encode in encodings {
        sandbox.write("a.scm", encode(UNTIDY)).scam(&["fmt"]).success();
        assert_eq!(sandbox.read("a.scm"), encode(TIDY));
    }
}

#[test]
fn permissions_and_links_stay() {
    let sandbox = Sandbox::new();
    sandbox.write("script", UNTIDY);
    fs::set_permissions(sandbox.path("script"), Permissions::from_mode(0o750)).unwrap();
    symlink("script", sandbox.path("link.scm")).unwrap();
    sandbox.scam(&["fmt", "link.scm"]).success();
    assert!(sandbox.path("link.scm").is_symlink());
    assert_eq!(sandbox.read("script"), TIDY.as_bytes());
    assert_eq!(sandbox.path("script").metadata().unwrap().permissions().mode() & 0o777, 0o750);
}
