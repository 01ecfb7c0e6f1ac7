//! The instructions of single calls that a Makefile may make very often, or on a long text.

use std::fs;

use anyhow::ensure;

use super::library;
use crate::bench::{
    Bench,
    measure::instructions,
    table::{Table, Unit},
};

struct Call {
    label: &'static str,
    module: &'static str,
    /// The body of the function `f`, of `a` and `b`.
    body: &'static str,
    /// What the Makefile gives it. `$T` is a C header.
    arguments: &'static str,
    value: &'static str,
    limit: f64,
}

const CALLS: [Call; 5] = [
    Call {
        label: "`json-quote` of `src/main.c`",
        module: "data",
        body: "(json-quote a)",
        arguments: "src/main.c",
        value: "\"src/main.c\"",
        limit: 0.1e6,
    },
    Call {
        label: "`json-quote` of `build/file12.o`",
        module: "data",
        body: "(json-quote a)",
        arguments: "build/file12.o",
        value: "\"build/file12.o\"",
        limit: 0.1e6,
    },
    Call {
        label: "`has-flag?`, kept",
        module: "probe",
        body: "(has-flag? \"probes\" a b)",
        arguments: "true -O2,-Wall",
        value: "1",
        limit: 0.1e6,
    },
    Call {
        label: "`define-get`, 40 KB, near the top",
        module: "data",
        body: "(define-get a b)",
        arguments: "LIMIT_10,$T",
        value: "10",
        limit: 5e6,
    },
    Call {
        label: "`define-get`, 40 KB, at the end",
        module: "data",
        body: "(define-get a b)",
        arguments: "LIMIT_199,$T",
        value: "199",
        limit: 5e6,
    },
];

/// Each figure is what a second call adds to a run of Make.
pub(super) fn add_rows(bench: &Bench, table: &mut Table) -> anyhow::Result<()> {
    fs::write(bench.path("header.h"), (0..200).map(declaration).collect::<String>())?;
    for call in CALLS {
        let library = library(bench, call.module, call.body)?;
        let count = |times: usize| {
            let calls = format!("X := $(call f,{})\n", call.arguments).repeat(times);
            let makefile = format!("T := $(file <header.h)\n{calls}$(info $X)\nall: ;\n");
            fs::write(bench.path("call.mk"), makefile)?;
            let mut make = bench.command("make");
            make.arg("-sRrf").arg(&library).args(["-f", "call.mk"]);
            let (count, output) = instructions(&make)?;
            ensure!(output.trim_ascii() == call.value.as_bytes(), "{} is wrong", call.label);
            Ok(count)
        };
        // The first run of a probe fills its cache.
        count(1)?;
        table.row(call.label, [Unit::Millions.under(count(2)? - count(1)?, call.limit)]);
    }
    Ok(())
}

/// 200 bytes of a header.
fn declaration(number: usize) -> String {
    format!(
        "/* Decodes a block into `out`, and returns the number of bytes written. */\n\
         API int decode_block_{number}(const char *in, char *out, int size, int capacity);\n\
         #define LIMIT_{number} {number} /* in kilobytes, so far */\n\n"
    )
}
