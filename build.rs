//! Embeds the ESP32's and the S3's firmware, which only Espressif's compiler can build.
//!
//! A release sets `BLIPSMITH_IMAGES` to a folder with the two files named below. Without it the
//! images are empty, and the editor builds one when it first needs it.

use std::path::PathBuf;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-env-changed=BLIPSMITH_IMAGES");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    for name in ["blipsmith-esp32.elf", "blipsmith-esp32s3.elf"] {
        let image = env::var_os("BLIPSMITH_IMAGES").map_or(Vec::new(), |folder| {
            let path = PathBuf::from(folder).join(name);
            println!("cargo::rerun-if-changed={}", path.display());
            fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
        });
        fs::write(out.join(name), image).expect("cargo's folder can be written to");
    }
}
