# Shared by the scripts in this folder. Paths are from the repository's root.
# shellcheck shell=bash disable=SC2034

readonly C3_TARGET=riscv32imc-unknown-none-elf
readonly C3_ELF=target/firmware/$C3_TARGET/release/blipsmith-firmware
readonly C3_IMAGE=firmware/images/esp32c3.elf
readonly C3_FINGERPRINT=firmware/images/esp32c3.sha256
readonly VENV=target/venv

# These would move the files named above, or change the image.
unset CARGO_TARGET_DIR RUSTFLAGS CARGO_ENCODED_RUSTFLAGS CARGO_INCREMENTAL

# For -Zbuild-std. Every build has it, or cargo would compile the macros again for each.
export RUSTC_BOOTSTRAP=1

fail() {
    echo "error: $*" >&2
    exit 1
}

# Prints the hashes of the image and of all its sources. They show whether the image is up to date,
# even on a machine whose compiler would build different bytes.
fingerprint() {
    find synth/Cargo.toml synth/src firmware/link/Cargo.toml firmware/link/src firmware/esp32 "$C3_IMAGE" \
        -type f \( -name '*.rs' -o -name '*.toml' -o -name '*.lock' -o -name '*.elf' \) |
        LC_ALL=C sort | xargs shasum -a 256
}

rustup_has_c3() {
    [[ -d $(rustc --print sysroot)/lib/rustlib/$C3_TARGET ]]
}

rustup_has_sources() {
    [[ -d $(rustc --print sysroot)/lib/rustlib/src/rust/library/core ]]
}

# Cargo in the firmware's workspace, building `core` from source: rustup's copy or else Debian's.
cargo_with_core() (
    cd firmware/esp32 || exit
    if ! rustup_has_sources; then
        [[ -x /usr/bin/cargo ]] || fail "Rust's sources are missing; run firmware/setup"
        # Debian's compiler comes without rust-lld.
        PATH=/usr/bin:$(rustc --print target-libdir)/../bin:$PATH
    fi
    cargo "$1" -Zbuild-std=core "${@:2}"
)

# Cargo for the C3: `cargo_c3 build` or `cargo_c3 clippy`.
cargo_c3() (
    local arguments=("$1" --release --locked --features esp32c3 --target "$C3_TARGET" "${@:2}")
    # These keep this machine's paths and the time out of the image.
    export RUSTC_WRAPPER=$PWD/firmware/rustc-anywhere SOURCE_DATE_EPOCH=0
    if rustup_has_c3; then
        cd firmware/esp32 && cargo "${arguments[@]}"
    else
        cargo_with_core "${arguments[@]}"
    fi
)

# Cargo for an Xtensa chip without Espressif's compiler: `cargo_stand_in clippy esp32`. The target
# file describes another 32-bit CPU. That is enough to check the code and to turn it into LLVM IR.
cargo_stand_in() (
    export RUSTFLAGS='--cfg target_arch="xtensa" -Aexplicit_builtin_cfgs_in_flags'
    local target=$PWD/target/firmware/xtensa-$2-none-elf.json
    mkdir -p target/firmware
    cp -p firmware/xtensa-stand-in.json "$target"
    cargo_with_core "$1" --release --locked --features "$2" -Zjson-target-spec --target "$target" "${@:3}"
)
