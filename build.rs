//! Lists the scripts of `examples/`, so that `tsym examples` can hold them.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=examples");
    let folder = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("examples");
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "tsym"));
    paths.sort();
    let mut table = String::from("&[");
    for path in paths {
        table += &format!("({:?}, {:?}),", path.file_stem().unwrap_or_default(), fs::read_to_string(&path)?);
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("examples.rs"), table + "]")
}
