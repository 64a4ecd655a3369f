//! No files of the source import each other in a circle. An import counts for the file that defines the name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::root;

/// The names that lead from the root of a crate to a module or an item.
type ItemPath = Vec<String>;

/// What each module imports from its own crate.
type Imports = BTreeMap<ItemPath, Vec<ItemPath>>;

fn read_modules(folder: &Path, module: &[String], texts: &mut BTreeMap<ItemPath, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_root = ["mod", "lib"].contains(&name.as_str());
        let own = if is_root { module.to_vec() } else { [module, &[name]].concat() };
        if path.is_dir() {
            read_modules(&path, &own, texts);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            texts.insert(own, std::fs::read_to_string(path).unwrap());
        }
    }
}

/// The paths of a `use` tree, such as `a::b` and `a::c::d` for `a::{b, c::{d}}`.
fn paths_of(tree: &str) -> Vec<ItemPath> {
    let mut paths = Vec::new();
    let mut prefixes = vec![ItemPath::new()];
    for piece in tree.split_inclusive(['{', ',', '}']) {
        let text = piece.trim_end_matches(['{', ',', '}']).split(" as ").next().unwrap();
        let names: Vec<_> = text.split("::").map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
        let path = [prefixes.last().unwrap().as_slice(), &names].concat();
        if piece.ends_with('{') {
            prefixes.push(path);
        } else if !names.is_empty() {
            paths.push(path);
        }
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    paths
}

fn imports_of(texts: &BTreeMap<ItemPath, String>) -> Imports {
    let mut imports = Imports::new();
    for (module, text) in texts {
        let found = imports.entry(module.clone()).or_default();
        for start in ["\nuse ", "\npub use ", "\npub(crate) use ", "\npub(super) use ", "\npub(in crate::tableau) use "]
        {
            for statement in text.split(start).skip(1) {
                for path in paths_of(statement.split(';').next().unwrap()) {
                    let is_child = texts.contains_key(&[module.as_slice(), &path[..1]].concat());
                    if !is_child && !["crate", "self", "super"].contains(&path[0].as_str()) {
                        continue;
                    }
                    let mut absolute = module.clone();
                    for name in path {
                        match name.as_str() {
                            "crate" => absolute.clear(),
                            "super" => drop(absolute.pop()),
                            "self" | "*" => {}
                            _ => absolute.push(name),
                        }
                    }
                    found.push(absolute);
                }
            }
        }
    }
    imports
}

fn defining_module(item: &[String], imports: &Imports) -> ItemPath {
    if imports.contains_key(item) {
        return item.to_vec();
    }
    let (name, module) = item.split_last().unwrap();
    match imports.get(module).and_then(|paths| paths.iter().find(|path| path.last() == Some(name))) {
        Some(original) => defining_module(original, imports),
        None => defining_module(module, imports),
    }
}

/// The modules that lie on a circle or lead to one.
fn circular(texts: &BTreeMap<ItemPath, String>) -> Vec<String> {
    let imports = imports_of(texts);
    let mut uses: BTreeMap<&ItemPath, BTreeSet<ItemPath>> = BTreeMap::new();
    for (module, items) in &imports {
        uses.insert(
            module,
            items.iter().map(|item| defining_module(item, &imports)).filter(|it| it != module).collect(),
        );
    }
    while let Some((&done, _)) = uses.iter().find(|(_, used)| used.iter().all(|it| !uses.contains_key(it))) {
        uses.remove(done);
    }
    uses.keys().map(|module| module.join("/")).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut texts = BTreeMap::new();
    read_modules(&root().join("src"), &[], &mut texts);
    assert_eq!(circular(&texts), [""; 0]);

    // A circle by way of a name that `mod.rs` only hands on is found.
    let literal = texts.get_mut(&["sat", "literal"].map(String::from)[..]).unwrap();
    literal.push_str("\nuse super::{Approach, Solver};");
    assert!(circular(&texts).contains(&"sat/literal".into()));
}
