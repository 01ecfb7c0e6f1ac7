//! Data files of the usual size, and of a multiple of it. The value that is wanted, `1.2.3`, comes
//! last in each.

pub(super) struct Reading {
    pub(super) label: &'static str,
    /// The SCAM expression that gets the wanted value from the text `a`.
    pub(super) call: &'static str,
    pub(super) document: fn(usize) -> String,
}

pub(super) const READINGS: [Reading; 3] = [
    Reading { label: "`json-get`, 3 KB", call: r#"(json-get ["version"] a)"#, document: json },
    Reading {
        label: "`toml-get`, 3 KB",
        call: r#"(toml-get ["package" "version"] a)"#,
        document: toml,
    },
    Reading {
        label: "`parse-env`, 100 lines",
        call: r#"(dict-get "VERSION" (parse-env a))"#,
        document: env,
    },
];

fn json(scale: usize) -> String {
    let sections = filled(3072 * scale, |n| {
        format!(
            r#"  "section-{n}": {{
    "build": "tsc -p \"src/{n}\" && node build.js",
    "@types/package-{n}": "^18.{n}.0",
    "files": ["dist", "README.md"],
    "private": true,
    "port": 80{n}
  }},
"#
        )
    });
    format!("{{\n{sections}  \"version\": \"1.2.3\"\n}}\n")
}

fn toml(scale: usize) -> String {
    let tables = filled(3072 * scale, |n| {
        format!(
            r#"# What target {n} needs.
[target.'cfg(os_{n})'.dependencies]
log = "0.4.{n}"
serde = {{ version = "1.0", features = ["derive", "std"] }}
local.workspace = true

"#
        )
    });
    format!("{tables}[package]\nversion = \"1.2.3\"\n")
}

fn env(scale: usize) -> String {
    let line = |n| match n % 5 {
        0 => format!("# Service {n}\n"),
        1 => format!("HOST_{n}=db{n}.example.com\n"),
        2 => format!("export PORT_{n} = 54{n} # the default\n"),
        3 => format!("PASSWORD_{n}='pa$s #{n}'\n"),
        _ => format!("GREETING_{n}=\"hello,\\n\\\"{n}\\\"\"\n"),
    };
    (1..100 * scale).map(line).collect::<String>() + "VERSION=1.2.3\n"
}

/// As many numbered parts as it takes to make `size` bytes.
fn filled(size: usize, part: impl Fn(usize) -> String) -> String {
    let (mut text, mut number) = (String::new(), 0);
    while text.len() < size {
        number += 1;
        text += &part(number);
    }
    text
}
