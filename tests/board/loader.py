"""Serves one flashing from an independent mock of the ROM loader, and saves what its flash holds.

    python loader.py CHIP MINOR_REVISION FLASH.bin

The first line out names the serial port. The last one is the registers that were written, as JSON.
"""

import json
import struct
import sys
from pathlib import Path

from esp32_mock_bootloader import registers, server

# The mock's fuses are blank, which is revision 0.0. The C3 has its minor revision in these bits.
C3_REVISION_WORD = 0x6000_8850
C3_REVISION_SHIFT = 18

written: dict[str, int] = {}
write_register = server.handle_write_reg


def note_and_write_register(data: bytes, session: server.ChipSession) -> bytes:
    address, value = struct.unpack_from("<II", data)
    written[f"{address:#x}"] = value
    return write_register(data, session)


if __name__ == "__main__":
    _, chip, revision, saved = sys.argv
    registers.rom_profile("esp32c3")[C3_REVISION_WORD] = int(revision) << C3_REVISION_SHIFT
    server.handle_write_reg = note_and_write_register
    server.run_pty_server(None, None, chip, exit_on_disconnect=True)
    Path(saved).write_bytes(server.get_flash_image().data)
    print(json.dumps(written))
