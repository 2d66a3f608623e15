"""What the board plays, as WAV files that can be read while they grow."""

import wave
from array import array
from contextlib import ExitStack
from pathlib import Path

from .board import Board


class Recorder:
    """A WAV file has one rate, so each further rate gets its own, such as `out-44100.wav`."""

    def __init__(self, path: Path, cleanup: ExitStack) -> None:
        self.path, self.cleanup = path, cleanup
        self.files: dict[int, wave.Wave_write] = {}

    def take_from(self, board: Board) -> None:
        samples, board.frames = board.frames, []
        if samples:
            rate = round(board.chip.i2s.frame_rate())
            if rate not in self.files:
                self.files[rate] = self.begin(rate)
            self.files[rate].writeframes(array("h", samples).tobytes())

    def begin(self, rate: int) -> wave.Wave_write:
        path = self.path.with_stem(f"{self.path.stem}-{rate}") if self.files else self.path
        file = self.cleanup.enter_context(path.open("wb", buffering=0))
        writer = self.cleanup.enter_context(wave.Wave_write(file))
        writer.setnchannels(1)
        writer.setsampwidth(2)
        writer.setframerate(rate)
        return writer
