//! Each layer of `src/` imports only from the layers that the code map lists above it.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 9] =
    ["syntax", "view", "machine", "history", "analysis", "app", "ui", "recording", "cli"];

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The paths in `text` that could lead below `layer`. `depth` counts the modules from the crate to the file.
fn offences(text: &str, layer: usize, depth: usize) -> Vec<String> {
    // A group after `crate::`, or a way to the crate by `super`, would hide its layer from this test.
    let hidden =
        ["crate::{".to_owned(), "super::".repeat(depth + 1), format!("\nuse {}", "super::".repeat(depth))];
    let lower = LAYERS[layer + 1..].iter().map(|lower| format!("crate::{lower}"));
    lower.chain(hidden).filter(|path| text.contains(path)).collect()
}

#[test]
fn no_import_goes_against_the_layers() {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (layer, name) in LAYERS.iter().enumerate() {
        for file in files_in(&src.join(name)).iter().filter(|file| file.extension() == Some("rs".as_ref())) {
            let depth =
                file.strip_prefix(&src).unwrap().components().count() - usize::from(file.ends_with("mod.rs"));
            assert_eq!(
                offences(&fs::read_to_string(file).unwrap(), layer, depth),
                [""; 0],
                "{}",
                file.display()
            );
        }
    }
    let folders = fs::read_dir(&src).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(folders.count(), LAYERS.len(), "a new layer needs its place in the list");
}

#[test]
fn an_import_against_the_layers_is_noticed() {
    assert_eq!(offences("use crate::app::App;\nuse crate::syntax::Span;", 2, 2), ["crate::app"]);
    assert_eq!(offences("\nuse super::super::ui::Theme;", 2, 2).len(), 1);
}
