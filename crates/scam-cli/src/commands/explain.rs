//! `scam explain`.

use anyhow::bail;
use scam::{Explanation, Severity, explanations};

use super::print;

#[derive(clap::Args)]
pub(crate) struct Explain {
    /// The name in brackets in a message, such as undefined-name [default: list them all]
    code: Option<String>,
}

pub(super) fn run(args: Explain) -> anyhow::Result<u8> {
    let Some(code) = args.code else {
        print(explanations().map(|it| title(it) + "\n").collect::<String>())?;
        return Ok(0);
    };
    let Some(found) = explanations().find(|&it| it.code == code || title(it) == code) else {
        bail!("there is no diagnostic `{code}`; `scam explain` lists them all")
    };
    print(format!("{}\n\n{}\n", title(found), found.text))?;
    if found.severity == Severity::Warning {
        let allow = format!("    [check]\n    allow = [\"{}\"]\n", found.code);
        print(format!("\nTo have `scam check` allow it, put this in scam.toml:\n\n{allow}"))?;
    }
    Ok(0)
}

fn title(Explanation { code, severity, .. }: Explanation) -> String {
    format!("{}[{code}]", if severity == Severity::Error { "error" } else { "warning" })
}
