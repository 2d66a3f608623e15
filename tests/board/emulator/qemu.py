"""Two Xtensa cores in QEMU, which call the host as `xtensa_rig/host_calls.s` describes."""

import os
import socket
import struct
import subprocess
import tempfile
from pathlib import Path

from .bus import FaultError
from .image import Image

FINISH, READ, WRITE = 0, 3, 4
FIRST_SOCKET = 100

# A core that is silent for this long has stopped.
PATIENCE_SECONDS = 60


class Core:
    """The host's end of one core's socket."""

    def __init__(self, number: int) -> None:
        self.socket, theirs = socket.socketpair()
        self.socket.settimeout(PATIENCE_SECONDS)
        theirs.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", 0, 2_000))
        self.descriptor = os.dup2(theirs.fileno(), FIRST_SOCKET + number)
        theirs.close()

    def fileno(self) -> int:
        return self.socket.fileno()

    def receive(self, count: int) -> bytearray:
        received = bytearray()
        while len(received) < count:
            if not (more := self.socket.recv(count - len(received))):
                raise FaultError("QEMU has ended")
            received += more
        return received

    def next_call(self) -> list[int]:
        """What is wanted, and four arguments. The core then waits for `finish`."""
        return list(struct.unpack("<5I", self.receive(20)))

    def finish(self, result: int) -> None:
        self.socket.sendall(struct.pack("<IQ", FINISH, result % (1 << 64)))

    def load(self, address: int, count: int) -> bytearray:
        self.socket.sendall(struct.pack("<3I", WRITE, address, count))
        return self.receive(count)

    def store(self, address: int, data: bytes) -> None:
        # The core reads each piece with one call, so it must arrive whole.
        for start in range(0, len(data), 4096):
            piece = data[start : start + 4096]
            self.socket.sendall(struct.pack("<3I", READ, address + start, len(piece)) + piece)


class Qemu:
    """QEMU's `de233_fpu` core has the ESP32's register windows and FPU."""

    def __init__(self, image: Image) -> None:
        self.cores = [Core(0), Core(1)]
        self.folder = tempfile.TemporaryDirectory()
        self.trace = Path(self.folder.name, "trace")
        self.monitor, theirs = socket.socketpair()

        loaders = [f"addr={image.symbols['host_boot']},cpu-num={core}" for core in (0, 1)]
        for address, data in image.sections.items():
            section = Path(self.folder.name, str(address))
            section.write_bytes(data)
            loaders.append(f"file={section},addr={address},force-raw=on")
        command = [
            "qemu-system-xtensa",
            "-M",
            "sim",
            "-cpu",
            "de233_fpu",
            "-smp",
            "2",
            "-m",
            "1600M",
        ]
        command += [
            "-semihosting",
            "-display",
            "none",
            "-accel",
            "tcg,thread=multi",
            "-D",
            str(self.trace),
        ]
        command += ["-chardev", f"socket,id=monitor,fd={theirs.fileno()}", "-mon", "monitor"]
        command += [word for loader in loaders for word in ("-device", f"loader,{loader}")]
        inherited = [theirs.detach(), *(core.descriptor for core in self.cores)]
        # With no reader of its sockets, QEMU ends at the next host call.
        self.process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, pass_fds=inherited
        )
        for descriptor in inherited:
            os.close(descriptor)
        self.wait_for_prompt()

    def command(self, text: str) -> None:
        self.monitor.sendall(f"{text}\n".encode())
        self.wait_for_prompt()

    def wait_for_prompt(self) -> None:
        printed = b""
        while not printed.endswith(b"(qemu) "):
            if not (more := self.monitor.recv(4096)):
                raise FaultError("QEMU has ended")
            printed += more

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self.folder.cleanup()
