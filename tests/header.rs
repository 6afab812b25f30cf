//! include/hnf.h is what cbindgen makes of src/ffi. `make header` rewrites it.

use std::path::Path;
use std::{env, fs};

fn generate(root: &Path) -> String {
    let mut config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    config.after_includes = Some(format!(
        "\n/* The version of this header. hnf_version() gives that of the library. */\n\
         #define HNF_VERSION \"{}\"\n\
         #define HNF_VERSION_MAJOR {}\n\
         #define HNF_VERSION_MINOR {}\n\
         #define HNF_VERSION_PATCH {}",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ));
    let builder = cbindgen::Builder::new().with_config(config);
    let mut text = Vec::new();
    builder.with_src(root.join("src/ffi/mod.rs")).generate().unwrap().write(&mut text);
    String::from_utf8(text).unwrap()
}

#[test]
fn the_committed_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (path, current) = (root.join("include/hnf.h"), generate(root));
    if env::var_os("HNF_WRITE_HEADER").is_some() {
        fs::write(&path, &current).unwrap();
    }
    let committed = fs::read_to_string(&path).unwrap();
    let same = committed.lines().zip(current.lines()).take_while(|(old, new)| old == new).count();
    assert!(
        committed == current,
        "include/hnf.h is stale from line {}: run `make header`",
        same + 1
    );
}
