//! A run of `examples/c-project` with nothing to do, against a hand-written Makefile.

use std::{fs, path::Path};

use anyhow::ensure;

use crate::{
    bench::{Bench, data, measure::instructions},
    process,
};

const SOURCES: usize = 2000;

/// A script that stands in for the C compiler and for `ar`. It says that each source reads two
/// headers.
const TOOL: &str = r#"
for last; do
    case $previous in -o | rcs) output=$last ;; -MP) phony=1 ;; esac
    previous=$last
done
: > "$output"
case $last in *' '*) last=$(echo "$last" | sed 's/ /\\ /g') ;; esac
case $output in *.o)
    {
        echo "$output: $last lib/text/upper.h lib/text/word.h"
        [ -z "$phony" ] || printf '%s:\n' lib/text/upper.h lib/text/word.h
    } > "${output%.o}.d"
esac
"#;

/// The instructions of Make for the hand-written Makefile, and for the example's.
pub(super) fn nothing_to_do(bench: &Bench) -> anyhow::Result<(f64, f64)> {
    let example = crate::root().join("examples/c-project");
    let count = |name: &str, makefile: &Path| {
        let folder = bench.path(name);
        let is_built = |file: &Path| file.starts_with("build") || file.ends_with("rules.mk");
        for path in scam_store::find_files(&example, |_| true) {
            let path = path?;
            let file = path.strip_prefix(&example)?;
            if is_built(file) {
                continue;
            }
            fs::create_dir_all(folder.join(file).with_file_name(""))?;
            fs::copy(example.join(file), folder.join(file))?;
        }
        fs::copy(makefile, folder.join("Makefile"))?;
        fs::write(folder.join("tool"), TOOL)?;
        for number in 0..SOURCES {
            fs::write(folder.join(format!("lib/text/source{number}.c")), "")?;
        }

        let make = |flags: &[&str]| {
            let mut make = bench.command("make");
            make.current_dir(&folder).args(flags).args(["CC=sh tool", "AR=sh tool"]);
            make.arg(format!("SCAM={}", bench.scam.display()));
            make
        };
        process::output(&mut make(&["-j2"]))?;
        let (count, output) = instructions(&make(&["-s"]))?;
        ensure!(output.is_empty(), "{name} had something to do");
        Ok(count)
    };
    let by_hand = count("by-hand", &data("c-project/by-hand.mk"))?;
    Ok((by_hand, count("with-rule", &example.join("Makefile"))?))
}
