//! The source is what docs/architecture.md says: layers in order, and no files that import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module as its path from the crate's root.
type Module = Vec<String>;

/// The text of every module, without comments and tests.
fn modules(folder: &Path, prefix: &[String], all: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = [prefix, &[name.to_owned()]].concat();
        if name.ends_with("tests")
            || ["testing", "robustness", "bin", "bridge", "lib"].contains(&name)
        {
            continue;
        } else if path.is_dir() {
            modules(&path, &module, all);
        } else {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text
                .split("#[cfg(test)]")
                .next()
                .unwrap()
                .lines()
                .filter(|line| !line.trim().starts_with("//"));
            all.insert(
                if name == "mod" {
                    prefix.to_vec()
                } else {
                    module
                },
                code.collect(),
            );
        }
    }
}

/// The paths that start at the front of `text`: one, or several for `a::{b, c}`.
fn paths(text: &str) -> Vec<Vec<&str>> {
    let end = text
        .find(|c: char| !c.is_alphanumeric() && !"_:".contains(c))
        .unwrap_or(text.len());
    let stem: Vec<&str> = text[..end]
        .split("::")
        .filter(|part| !part.is_empty())
        .collect();
    match text[end..]
        .strip_prefix('{')
        .filter(|_| text[..end].ends_with("::"))
    {
        Some(list) => list[..list.find('}').unwrap()]
            .split(',')
            .map(|item| [&stem[..], &[item.trim()]].concat())
            .collect(),
        None => vec![stem],
    }
}

/// The file that defines what a path names, following the `use` lines of a `mod.rs`.
fn resolve(mut module: Module, path: &[&str], all: &BTreeMap<Module, String>) -> Module {
    for &part in path {
        let child = [&module[..], &[part.to_owned()]].concat();
        match part {
            "crate" => module.clear(),
            "super" => _ = module.pop(),
            _ if all.contains_key(&child) => module = child,
            _ => {
                let uses = all
                    .get(&module)
                    .into_iter()
                    .flat_map(|text| text.split(" use ").skip(1))
                    .flat_map(paths);
                let is_child =
                    |name: &str| all.contains_key(&[&module[..], &[name.to_owned()]].concat());
                let origin = uses
                    .into_iter()
                    .find(|used| used.last() == Some(&part) && is_child(used[0]));
                return origin.map_or(module.clone(), |used| resolve(module, &used, all));
            }
        }
    }
    module
}

fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut all = BTreeMap::new();
    modules(
        Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src")),
        &[],
        &mut all,
    );
    let of = |(module, text): (&Module, &String)| {
        let starts = text
            .match_indices("crate::")
            .chain(text.match_indices("super::"));
        let used = starts
            .flat_map(|(at, _)| paths(&text[at..]))
            .map(|path| resolve(module.clone(), &path, &all));
        (
            module.clone(),
            used.filter(|other| other != module && !other.is_empty())
                .collect(),
        )
    };
    all.iter().map(of).collect()
}

#[test]
fn each_layer_uses_only_those_above_it_in_the_manual() {
    let rows = include_str!("../docs/architecture.md")
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split_once("/`"));
    let layers: Vec<&str> = rows.map(|(name, _)| name).collect();
    let rank = |module: &Module| {
        layers
            .iter()
            .position(|layer| *layer == module[0])
            .unwrap_or_else(|| panic!("{module:?} has no row"))
    };
    for (module, used) in imports() {
        used.iter()
            .for_each(|other| assert!(rank(other) <= rank(&module), "{module:?} uses {other:?}"));
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = imports();
    assert!(
        left.values().map(BTreeSet::len).sum::<usize>() > 400,
        "the imports were not found"
    );
    loop {
        let is_needed = |module: &Module| left.values().any(|used| used.contains(module));
        let is_outside = |(module, used): &(&Module, &BTreeSet<Module>)| {
            !is_needed(module) || used.iter().all(|other| !left.contains_key(other))
        };
        let Some(outside) = left
            .iter()
            .find(is_outside)
            .map(|(module, _)| module.clone())
        else {
            break;
        };
        left.remove(&outside);
    }
    assert_eq!(
        left.keys()
            .map(|module| module.join("/"))
            .collect::<Vec<_>>(),
        [""; 0]
    );
}
