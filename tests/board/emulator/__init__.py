"""An ESP32, S3 or C3 for the tests: Unicorn's or QEMU's CPU, and models of the peripherals.

Addresses, bits and reset values are those of the chips' register crates, which are generated from
Espressif's descriptions. The ROM and the bootloader are not run: the ELF's sections are put in
memory, and the ROM's functions are stood in for. Interrupts, caches and wait states are not
modelled.
"""
