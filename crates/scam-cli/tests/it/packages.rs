//! Git packages, from local repositories, and packages in the editor.

use std::path::Path;

use scam::{Options, Project, Tree};

use crate::support::Sandbox;

/// `publish DIR TEXT` commits a package whose function `DIR-says` gives TEXT.
const PRELUDE: &str = r#"
top=$PWD; cache=$HOME/.scam/packages
publish() {
  [ -d "$top/$1/.git" ] || git init -q "$top/$1"
  [ -f "$top/$1/scam.toml" ] || echo 'edition = 3' > "$top/$1/scam.toml"
  echo "$3 (define ($1-says) &public $2)" > "$top/$1/lib.scm"
  git -C "$top/$1" add -A && git -C "$top/$1" -c user.name=a -c user.email=a@example.invalid commit -qm x
}
fails() { local text=$1; shift; ! "$@" > "$top/log" 2>&1 && tr -s '\n |' ' ' < "$top/log" | grep -q -e "$text" || cat "$top/log" - <<< "no: $text"; }
publish util 1; mkdir app; cd app
printf 'edition = 3\n[dependencies]\nutil = { git = "file://%s/util" }\n' "$top" > scam.toml
echo '(require "util" &export) (define (main argv) (print (util-says)))' > main.scm
"#;

/// Runs `script` in a project that declares the repository `util`.
fn check(script: &str, expected: &str) {
    let output = Sandbox::new().sh(&format!("{PRELUDE}{script}"));
    assert_eq!(output.success(), expected);
}

#[test]
fn a_tag_a_rev_and_a_branch_choose_the_commit() {
    let script = r#"
        git -C ../util tag v1; rev=$(git -C ../util rev-parse --short HEAD)
        publish util 2; git -C ../util branch side; publish util 3
        for choice in '--tag v1' "--rev $rev" '--branch side' ''; do
          scam add -q util --git ../util $choice && scam -q main.scm
        done
        grep -c commit scam.lock; cp scam.toml toml; cp scam.lock lock
        fails 'has no tag `side`.*scam.toml:3' scam add util --git ../util --tag side
        fails 'not the URL' scam add util --git=-x
        cmp scam.toml toml; cmp scam.lock lock"#;
    check(script, "1\n1\n2\n3\n1\n");
}

#[test]
fn only_update_moves_a_pin_and_those_of_other_packages_are_kept_too() {
    let script = r#"
        publish base 10
        printf '[dependencies]\nbase = { git = "file://%s/base" }\n' "$top" >> ../util/scam.toml
        publish util '(.. 1 (base-says))' '(require "base")'
        scam -q main.scm
        publish base 20; publish util '(.. 2 (base-says))' '(require "base")'
        rm -rf "$cache"; scam -q --locked main.scm
        scam update -q util; scam -q main.scm
        scam update -q base; scam -q main.scm
        fails 'no package `other`' scam update other
        publish base 30; fails 'scam.lock would change' scam update --locked; scam -q main.scm"#;
    check(script, "110\n110\n210\n220\n220\n");
}

#[test]
fn locked_offline_and_check_write_and_fetch_nothing() {
    let script = r#"
        fails 'locked' scam --locked main.scm
        fails 'offline' scam --offline main.scm
        fails 'has not been fetched' scam check
        fails 'needs a new pin' scam --check --lib -o lib.mk main.scm
        ls; [ ! -e "$cache" ] || echo fetched
        scam -q main.scm; scam check; mv ../util ../gone; scam -q --locked --offline main.scm
        echo 'edition = 3' > scam.toml; echo '(print 2)' > main.scm
        fails 'would change' scam --locked main.scm; scam -q main.scm; grep -c commit scam.lock || true"#;
    check(script, "main.scm\nscam.toml\n1\n1\n2\n0\n");
}

#[test]
fn a_library_is_the_same_with_any_cache_and_any_settings_of_git() {
    let script = r#"
        publish util '(.. (current-file) "
        ")'
        scam -q --lib -o lib.mk main.scm; mkdir ../home; cp -R . ../copy; cd ../copy; rm -r lib.mk .scam
        printf '[core]\nautocrlf = true\n' > ../home/.gitconfig
        HOME=$top/home GIT_DIR=$top/none GIT_INDEX_FILE=$top/index scam -q --lib -o lib.mk main.scm
        cmp lib.mk ../app/lib.mk; diff -r "$cache" ../home/.scam/packages; [ ! -e ../index ] || echo index
        grep -c "^# It holds the package util, at commit $(git -C ../util rev-parse HEAD)" lib.mk
        grep -c -e "$top" -e packages/ lib.mk || true"#;
    check(script, "1\n0\n");
}

#[test]
fn a_damaged_cache_is_fetched_again() {
    let script = r#"
        scam -q main.scm; publish util 2; folder=$(echo "$cache"/*)
        echo '(define (util-says) &public 9)' > "$folder/lib.scm"
        fails 'offline' scam --offline main.scm; scam -q main.scm
        rm "$folder/scam.toml"; scam -q main.scm
        rm -r "$folder"; echo junk > "$folder"; scam -q main.scm"#;
    check(script, "1\n1\n1\n1\n");
}

#[test]
fn a_damaged_lock_file_stops_the_build_and_is_kept() {
    let script = r#"
        scam -q main.scm; publish util 2; cp scam.lock whole
        for damage in 'head -n 2' 'head -n 3' 'head -n 4' 'sed d' 's_commit'; do
          s_commit() { sed 's/commit = "./commit = "-/'; }
          $damage < whole > scam.lock; cp scam.lock damaged
          fails 'scam.lock is damaged' scam main.scm; fails 'damaged' scam update util; cmp scam.lock damaged
        done
        sed 's/commit = "......../commit = "00000000/' whole > scam.lock; fails 'as scam.lock pins it' scam main.scm
        echo junk > scam.lock; scam update -q; scam -q main.scm"#;
    check(script, "1\n2\n");
}

#[test]
fn a_fetch_that_is_killed_leaves_nothing_that_counts() {
    let script = r#"
        mkdir ../bin; real=$(command -v git)
        for step in clone rev-parse read-tree; do
          printf '#!/bin/sh\n"%s" "$@"\ncase "$*" in *%s*) kill -9 $PPID;; esac\n' "$real" $step > ../bin/git
          chmod +x ../bin/git; (PATH=$top/bin:$PATH scam -q main.scm; echo $?) 2> /dev/null
        done
        ls . "$cache" | grep -c -e lock -e '^[0-9a-f]*[0-9a-f]$'; scam -q main.scm"#;
    check(script, "137\n137\n137\n0\n1\n");
}

#[test]
fn builds_that_fetch_at_once_all_succeed() {
    let script = r#"
        cp -R . ../b; cp -R . ../c
        for project in app app b b c; do (cd ../$project; scam -q main.scm 2>&1) & done; wait
        cmp scam.lock ../b/scam.lock; ls -A "$cache" | grep -vc '^.lock$'
        for name in one two three; do scam add -q $name --git ../util & done; wait; grep -c git scam.toml"#;
    check(script, "1\n1\n1\n1\n1\n1\n4\n");
}

#[test]
fn a_git_package_has_path_packages_only_inside_itself() {
    let script = r#"
        mkdir ../util/sub; echo 'edition = 3' > ../util/sub/scam.toml
        echo '(define inner &public 5)' > ../util/sub/lib.scm
        printf '[dependencies]\nsub = { path = "sub" }\n' >> ../util/scam.toml
        publish util inner '(require "sub")'; scam -q main.scm
        echo 'out = { path = "../out" }' >> ../util/scam.toml; publish util 1
        fails 'outside this repository' scam update; scam -q main.scm"#;
    check(script, "5\n5\n");
}

#[test]
fn the_editor_goes_into_a_git_package_and_does_not_rename_there() {
    let sandbox = Sandbox::new();
    let script = r#"
        publish base 10
        printf '[dependencies]\nbase = { git = "file://%s/base" }\n' "$top" >> ../util/scam.toml
        publish util '(base-says)' '(require "base")'; SCAM_PACKAGE_DIR=../cache scam -q main.scm"#;
    sandbox.sh(&format!("{PRELUDE}{script}")).success();
    let mut options = Options::default();
    options.package_dir = Some(sandbox.path("cache"));
    let mut project = Project::open(sandbox.path("app"), options).unwrap();
    project.include(".").unwrap();

    let offset = |path: &Path, name| {
        std::fs::read_to_string(sandbox.path("app").join(path)).unwrap().rfind(name).unwrap()
    };
    let call = offset(Path::new("main.scm"), "util-says");
    let util = project.definition("main.scm", call).unwrap().unwrap().path;
    assert_eq!(project.diagnostics(&util), []);
    let base = project.definition(&util, offset(&util, "base-says")).unwrap().unwrap().path;
    assert!(base != util && base.ends_with("lib.scm"), "{base:?}");
    let refusal = project.rename("main.scm", call, "other").unwrap_err();
    assert!(refusal.to_string().contains("git package"), "{refusal}");
}

#[test]
fn the_editor_follows_edits_to_a_path_package_and_renames_across_it() {
    let mut project = Project::in_memory(Options::default()).unwrap();
    project.set_file("util/scam.toml", "edition = 3");
    project.set_file("util/lib.scm", "(define (shout) &public 1)");
    project.set_file("util/lib-q.scm", r#"(require "lib.scm") (shout)"#);
    project.set_file("app/scam.toml", "edition = 3\n[dependencies]\nutil.path = '../util'");
    project.set_file("app/main.scm", r#"(require "util" &export shout) (shout)"#);
    project.include(".").unwrap();

    for (path, offset) in [("util/lib.scm", 10), ("app/main.scm", 33)] {
        let edits = project.rename(path, offset, "yell").unwrap();
        let paths: Vec<_> = edits.iter().map(|it| it.location.path.to_str().unwrap()).collect();
        assert_eq!(paths, ["app/main.scm", "app/main.scm", "util/lib-q.scm", "util/lib.scm"]);
    }
    project.set_file("util/lib.scm", "(define (shout text) &public text)");
    assert_eq!(project.diagnostics("app/main.scm")[0].code, "argument-count");
}

#[test]
fn a_tree_has_programs_before_its_git_packages_are_fetched() {
    let sandbox = Sandbox::new();
    sandbox.sh(PRELUDE).success();
    let tree = Tree::open(sandbox.path("app"), Options::default()).unwrap();
    assert_eq!(tree.programs().unwrap()[0].target.source, Path::new("main.scm"));
}
