//! How long `scam check` takes on a large makefile that calls a library, and whether that is linear.

use std::fs;

use super::{
    Bench,
    measure::{best_of, seconds},
    table::{Table, Unit},
};
use crate::process;

const LIBRARY: &str = r#"
(define (objects sources folder) &public
  (addprefix folder (patsubst "%.c" "%.o" sources)))
"#;

/// Twenty lines, with something for each lint to look into and nothing to find.
const PART: &str = "\
# The program number N.
TITLE_N = program-N
OUT_N := build/$(TITLE_N)/
SOURCES_N := $(wildcard src/N/*.c) \\
    $(foreach d,a b,src/$dN.c) # with the shared ones
OBJECTS_N := $(call objects, $(SOURCES_N),$(OUT_N))
STAMP_N = $(shell git log -1 --format=%h src/N)
ifeq ($(MODE),debug)
  FLAGS_N += -g
endif
define link_N
$1: $$(OBJECTS_N)
\t$$(CC) -o $$@ $$^ -DSTAMP=$$(STAMP_N)
endef
$(eval $(call link_N,$(TITLE_N)))
$(OUT_N)%.o: %.c
\t@mkdir -p $(@D)
\t$(CC) $(CFLAGS) $(FLAGS_N) -c $< -o $@
-include $(OBJECTS_N:.o=.d)

";

pub(super) fn run(bench: &Bench) -> anyhow::Result<Table> {
    let folder = bench.path("checked");
    fs::create_dir(&folder)?;
    fs::write(folder.join("scam.toml"), "edition = 3\n[check]\noldest-make = \"3.81\"\n")?;
    fs::write(folder.join("lib.scm"), LIBRARY)?;
    process::output(bench.scam().current_dir(&folder).args(["--lib", "-olib.mk", "lib.scm"]))?;

    let time = |lines: usize| {
        let parts = (0..lines / PART.lines().count()).map(|it| PART.replace('N', &it.to_string()));
        fs::write(
            folder.join("Makefile"),
            "include lib.mk\n".to_owned() + &parts.collect::<String>(),
        )?;
        let mut check = bench.command(&bench.scam);
        check.current_dir(&folder).args(["check", "--deny-warnings", "Makefile"]);
        best_of(5, || seconds(&mut check))
    };
    let (short, long) = (time(5_000)?, time(50_000)?);

    let mut table = Table::new("Checking a makefile", &["lines", "time", "longer by"]);
    table.row("5,000", [Unit::Milliseconds.under(short, 0.1)]);
    table.row("50,000", [Unit::Milliseconds.show(long), Unit::Times.show(long / short)]);
    Ok(table)
}
