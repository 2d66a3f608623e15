# A host call sends five words: what is wanted, and four arguments. The host answers with three:
# 0 and a 64-bit result, or else READ or WRITE, an address and a length, to move memory first.
.set EXIT, 1
.set READ, 3
.set WRITE, 4
# Each core has its own socket, from this file descriptor on.
.set FIRST_SOCKET, 100

.section .text.host_calls,"ax",@progbits

# llvm-mc doesn't know `simcall`.
.macro call_qemu
    .byte 0x00, 0x51, 0x00
.endm

# Does one of QEMU's semihosting calls on this core's socket, whose descriptor is in a7.
.macro transfer call, bytes
    movi a2, \call
    or a3, a7, a7
    or a4, a1, a1
    movi a5, \bytes
    call_qemu
.endm

.global host_call
.p2align 2
host_call:
    entry a1, 64
    s32i a2, a1, 0
    s32i a3, a1, 4
    s32i a4, a1, 8
    s32i a5, a1, 12
    s32i a6, a1, 16
    rsr.prid a7
    movi a2, FIRST_SOCKET
    add a7, a7, a2
    transfer WRITE, 20
.Lnext_answer:
    transfer READ, 12
    # The read gives up after a moment, because QEMU sometimes needs both cores to pause.
    bltz a2, .Lnext_answer
    bnei a2, 12, .Lhost_is_gone
    l32i a2, a1, 0
    l32i a4, a1, 4
    l32i a5, a1, 8
    beqz a2, .Lfinish
    or a3, a7, a7
    call_qemu
    j .Lnext_answer
.Lfinish:
    or a2, a4, a4
    or a3, a5, a5
    retw
.Lhost_is_gone:
    movi a2, EXIT
    call_qemu

# What the ROM and the bootloader leave behind: register windows and the FPU switched on, and a
# stack. The host then answers with the address to start at, once the core is out of reset.
.literal .Lboot_stacks, 0x41001000
.literal .Lwindows_on, 0x40020
.literal .Lvectors, _init_start
.global host_boot
.p2align 2
host_boot:
    rsr.prid a2
    slli a2, a2, 12
    l32r a1, .Lboot_stacks
    add a1, a1, a2
    movi a2, 1
    wsr.windowstart a2
    movi a2, 0x15
    .byte 0x20, 0x63, 0x13  # wsr.atomctl a2, which lets atomic instructions use any memory
    movi a2, 255
    wsr.cpenable a2
    l32r a2, .Lvectors
    wsr.vecbase a2
    l32r a2, .Lwindows_on
    wsr.ps a2
    rsync
    # A spill of this first frame looks for its caller's stack pointer here.
    movi a0, 0
    addi a2, a1, 32
    addi a3, a1, -12
    s32i a2, a3, 0
    movi a6, 2
    call4 host_call
    or a4, a6, a6
    callx4 a4

# The host knows the function by its address.
.macro rom_function name
.literal .Laddress_of\name, \name
.global \name
.p2align 2
\name:
    entry a1, 32
    l32r a10, .Laddress_of\name
    or a11, a2, a2
    or a12, a3, a3
    or a13, a4, a4
    or a14, a5, a5
    call8 host_call
    or a2, a10, a10
    or a3, a11, a11
    retw
.endm
