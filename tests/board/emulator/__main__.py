"""Runs a firmware on an emulated board.

The first line out names its two serial ports. Each line in is a command, such as `press` (the BOOT
button) or `reset`, and is answered by a line of JSON.
"""

import argparse
import contextlib
import json
import select
import signal
import sys
import threading
import time
from pathlib import Path

from .board import Board
from .image import Image
from .recorder import Recorder


def serve(board: Board, recorder: Recorder | None, *, until_eof: bool) -> None:
    # Use a flag, because an exception inside one of the CPU's hooks breaks the emulator.
    interrupted = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: interrupted.set())
    inputs = [sys.stdin]
    while (inputs or not until_eof) and not interrupted.is_set():
        # Emulated time never runs ahead of the host's, whose time-outs are real.
        began, emulated = time.monotonic(), board.clock.seconds
        board.run(0.002)
        if recorder:
            recorder.take_from(board)
        ahead = board.clock.seconds - emulated - (time.monotonic() - began)
        if select.select(inputs, [], [], max(ahead, 0))[0]:
            if line := sys.stdin.readline():
                print(json.dumps(board.obey(line.split())), flush=True)
            else:
                inputs.clear()


def main() -> None:
    parser = argparse.ArgumentParser(prog="firmware/emulate", description=__doc__)
    parser.add_argument("--elf", type=Path, required=True, help="the firmware")
    parser.add_argument("--port", type=Path, help="make this path a link to UART0")
    parser.add_argument("--wav", type=Path, help="record what the board plays")
    parser.add_argument("--until-eof", action="store_true", help="end when standard input does")
    arguments = parser.parse_args()

    with contextlib.ExitStack() as cleanup:
        board = Board(Image.read(arguments.elf))
        cleanup.callback(lambda: board.cpu.close())
        if port := arguments.port:
            if port.is_symlink():
                port.unlink()
            port.symlink_to(board.uart.name)
            cleanup.callback(port.unlink)
        recorder = Recorder(arguments.wav, cleanup) if arguments.wav else None
        print(json.dumps({"uart": board.uart.name, "usb": board.usb.name}), flush=True)
        serve(board, recorder, until_eof=arguments.until_eof)


if __name__ == "__main__":
    main()
