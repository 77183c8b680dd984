//! Every cvar that any crate declares or names is registered.
//!
//! A read of an unregistered cvar gives its default for ever, so nothing else would notice the mistake.

use std::fs;
use std::path::Path;

use crate::scratch::{Scratch, tree};

/// The calls that take a cvar by its name, with white space left out.
const CALLS_BY_NAME: [&str; 3] = ["cvars.find(\"", "cvars.value_of(\"", "cvars.set_by_name(\""];
/// Mods made for other engines create these, and the engine looks for them.
const MODS_OWN: [&str; 3] = ["lang", "language", "prvm_language"];

fn first_literal(text: &str) -> &str {
    text.split('"').next().unwrap_or_default()
}

/// Returns the names in the rows of `cvars!`, in calls by name, and in constants that are called `*_CVAR` or `*_CVARS`.
fn cvars_named_in(source: &str) -> Vec<String> {
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code: String = code.flat_map(str::split_whitespace).collect();
    let mut names = Vec::new();
    for table in code.split("cvars!{").skip(1) {
        let rows = table.split("\";}").next().unwrap_or_default().split("\";");
        names.extend(rows.filter_map(|row| row.split_once("=\"")).map(|(_, rest)| first_literal(rest)));
    }
    for call in CALLS_BY_NAME {
        names.extend(code.split(call).skip(1).map(first_literal));
    }
    for start in ["_CVAR:&str", "_CVARS:[&str", "_CVARS:&[&str"] {
        for constant in code.split(start).skip(1) {
            let value = constant.split_once('=').and_then(|(_, rest)| rest.split(';').next()).unwrap_or_default();
            names.extend(value.split('"').skip(1).step_by(2));
        }
    }
    names.into_iter().map(String::from).collect()
}

#[test]
fn each_way_of_naming_a_cvar_is_seen() {
    let source = r#"cvars! { CVARS: A = "a", "0", NONE, "One; two."; pub B = "b", "", NONE, "Three."; }
        const OWN_CVARS: [&str; 2] = ["c", "d"];
        fn read() { console.cvars
            .value_of("e"); }"#;
    assert_eq!(cvars_named_in(source), ["a", "b", "e", "c", "d"]);
}

#[test]
fn every_cvar_that_the_source_names_is_registered() {
    let scratch = Scratch::with(&[]);
    scratch.run("manual --pages .", 0);
    let registered = String::from_utf8(scratch.read("console.md")).unwrap();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap();
    let mut count = 0;
    for path in ["client", "shared"].into_iter().flat_map(|folder| tree(&root.join(folder))) {
        let name = path.strip_prefix(&root).unwrap();
        let is_test = name.iter().any(|part| part == "tests" || part == "tests.rs");
        if is_test || name.extension().is_none_or(|extension| extension != "rs") {
            continue;
        }
        for cvar in cvars_named_in(&fs::read_to_string(&path).unwrap().replace('\r', "")) {
            let is_known = registered.contains(&format!("| `{cvar}` |")) || MODS_OWN.contains(&cvar.as_str());
            assert!(is_known, "{} names the cvar {cvar}, which no crate registers", name.display());
            count += 1;
        }
    }
    assert!(count > 200, "only {count} cvars were found, so the search no longer works");
}
