//! Writes a large edition 3 project, in layers. Each module has about 94 lines.

use std::{fs, io, path::Path};

const FUNCTIONS: usize = 8;

pub(super) fn write_project(folder: &Path, modules: usize) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for number in 0..modules {
        fs::write(folder.join(format!("m{number}.scm")), module(number, modules, "plain"))?;
    }
    let main = r#"(require "m0.scm")

(define (main argv)
  &public
  (print (m0-f0 ["x" "a.c"] 1) " " (m0-f1 ["d/" "p" "q"])))
"#;
    fs::write(folder.join("main.scm"), main)
}

/// The text of module `n`. The body of its first function holds `word`.
pub(super) fn module(n: usize, modules: usize, word: &str) -> String {
    let needs = needs(n, modules);
    let mut text = "(require \"core\")\n".to_owned();
    text.extend(needs.iter().map(|other| format!("(require \"m{other}.scm\")\n")));
    text += &format!(
        r#"
(data Entry{n}
  (Source{n} path)
  (Folder{n} path &word depth))

(define `(m{n}-tag name)
  (.. "m{n}:" name))

(define (m{n}-classify name)
  (cond ((filter "%.c" name) (Source{n} name))
        ((filter "%/" name) (Folder{n} name {n}))))
"#
    );
    for index in 0..FUNCTIONS {
        let other = needs.iter().cycle().nth(index);
        let callee = other.map_or("first".to_owned(), |other| format!("m{other}-f{index}"));
        text += &function(n, index, &callee, if index == 0 { word } else { "plain" });
    }
    text
}

fn function(n: usize, index: usize, callee: &str, word: &str) -> String {
    format!(
        r#"
;; Describe ITEMS for stage {index}.
(define (m{n}-f{index} items ?mode)
  &public
  (let (([head ...others] items)
        (options {{mode: mode, stage: {index}}}))
    (case (m{n}-classify head)
      ((Source{n} path) (m{n}-tag (basename path)))
      ((Folder{n} path depth) (concat-for (o others "/") (.. path o depth)))
      (else (if (dict-get "mode" options) ({callee} others) "{word}")))))
"#
    )
}

/// The modules that module `n` requires: 2n+1 and 2n+2, so that all are reached, and two more from
/// deeper layers.
fn needs(n: usize, modules: usize) -> Vec<usize> {
    let mut needs: Vec<usize> = (2 * n + 1..modules).take(2).collect();
    let deeper = 2 * n + 3..modules;
    let wanted = needs.len() + deeper.len().min(2);
    let mut random = fastrand::Rng::with_seed(n as u64);
    while needs.len() < wanted {
        let other = random.usize(deeper.clone());
        if !needs.contains(&other) {
            needs.push(other);
        }
    }
    needs
}
