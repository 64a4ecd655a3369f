//! The examples in the README and in `docs/` run.
//!
//! A block marked `rules NAME` is saved under that name, and its `test` statements must hold. In a block marked
//! `console`, each `$ linkless ...` must print the lines after it. A block marked `tptp NAME` or `csv NAME` is only
//! saved. Each page has a folder of its own.

use std::path::Path;

use crate::support::{files_in, root, run_in};

/// Splits as a shell does, for single quotes only.
fn words(line: &str) -> Vec<&str> {
    line.split('\'')
        .enumerate()
        .flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

fn run_page(page: &Path) -> usize {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("examples")).unwrap();
    for example in files_in("examples", &["cnf", "rules"]) {
        std::fs::copy(&example, folder.path().join("examples").join(example.file_name().unwrap())).unwrap();
    }
    let mut examples = 0;
    for block in std::fs::read_to_string(page).unwrap().split("```").skip(1).step_by(2) {
        let (heading, body) = block.split_once('\n').unwrap();
        if let Some(name) = heading.strip_prefix("rules ") {
            std::fs::write(folder.path().join(name), body).unwrap();
            let outcome = run_in(folder.path(), &["rules", "test", name], "");
            assert_eq!(outcome.status, 0, "{page:?}: {}{}", outcome.out, outcome.err);
            examples += 1;
        }
        if let Some(name) = heading.strip_prefix("tptp ").or(heading.strip_prefix("csv ")) {
            std::fs::write(folder.path().join(name), body).unwrap();
        }
        for session in body.split("$ linkless ").skip(1).filter(|_| heading == "console") {
            let (line, expected) = session.split_once('\n').unwrap();
            let outcome = run_in(folder.path(), &words(line), "");
            assert_eq!(outcome.err + &outcome.out, expected, "{page:?}: {line}");
            examples += 1;
        }
    }
    examples
}

#[test]
fn the_examples_in_the_manual_run() {
    let pages = files_in("docs", &["md"]).into_iter().chain([root().join("README.md")]);
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() >= 20);
}

#[test]
fn each_folder_uses_only_those_above_it_on_the_architecture_page() {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let layers: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("| `src/")?.split('/').next()).collect();
    let mut pending: Vec<_> =
        std::fs::read_dir(root().join("src")).unwrap().map(|it| it.unwrap().path()).filter(|it| it.is_dir()).collect();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(std::fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let own = path.strip_prefix(root().join("src")).unwrap().iter().next().unwrap();
        let position =
            layers.iter().position(|layer| own == *layer).unwrap_or_else(|| panic!("{own:?} is not on the page"));
        let text = std::fs::read_to_string(&path).unwrap();
        for below in &layers[position + 1..] {
            assert!(!text.contains(&format!("crate::{below}")), "{path:?} uses {below}");
        }
    }
}
