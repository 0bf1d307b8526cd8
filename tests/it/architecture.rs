//! The source is arranged as `docs/architecture.md` says.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

#[test]
fn a_folder_imports_only_from_those_above_it() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let folders: Vec<&str> = page
        .lines()
        .filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/` |")?.0))
        .collect();
    let source = Path::new(ROOT).join("src");
    assert_eq!(
        folders.len(),
        fs::read_dir(&source).unwrap().flatten().filter(|it| it.path().is_dir()).count()
    );
    for (number, folder) in folders.iter().enumerate() {
        for path in files_in(&source.join(folder)).iter().filter(|it| !it.ends_with("tests.rs")) {
            let text = fs::read_to_string(path).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for later in &folders[number + 1..] {
                let import = code.clone().find(|line| line.contains(&format!("crate::{later}")));
                assert_eq!(import, None, "in {}", path.display());
            }
        }
    }
}
