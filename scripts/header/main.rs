//! Prints include/hnf.h, as cbindgen makes it of src/ffi. `make header` runs it in the repository's
//! root, with the library's version as its argument.

use std::error::Error;
use std::{env, io};

fn main() -> Result<(), Box<dyn Error>> {
    let version = env::args().nth(1).unwrap_or_default();
    let [major, minor, patch] = version.split('.').collect::<Vec<_>>()[..] else {
        return Err("the argument must be a version, such as 1.2.3".into());
    };
    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    config.after_includes = Some(format!(
        "\n/* The version of this header. hnf_version() gives that of the library. */\n\
         #define HNF_VERSION \"{version}\"\n\
         #define HNF_VERSION_MAJOR {major}\n\
         #define HNF_VERSION_MINOR {minor}\n\
         #define HNF_VERSION_PATCH {patch}"
    ));
    let builder = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs");
    builder.generate()?.write(io::stdout());
    Ok(())
}
