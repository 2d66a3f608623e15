"""Builds the ESP32's and the S3's firmware with Debian's LLVM, and without Espressif's compiler.

    Rust --rustc, for a stand-in CPU--> LLVM IR --llc--> assembly --llvm-mc--> object --ld--> ELF

The results are evidence for the tests. They are not for flashing, and are never shipped.
"""
