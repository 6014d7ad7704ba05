"""Requests and replies over a serial port that may lose or damage bytes."""

import os
import secrets
import struct
import time
from dataclasses import dataclass

from gbcd_hls.board.protocol import FLAG, REPLY, Command, Status, decode_frame, encode_frame
from gbcd_hls.errors import InputError, ToolError

_ATTEMPTS = 10
_FIRST_WAIT = 0.25  # seconds of silence before the first repeat; USB adapters hold bytes back for up to 16 ms
_LONGEST_WAIT = 1.0
_MOST_NOISE = 1 << 15  # bytes heard in one attempt; far more than any reply has
_TRAILER = struct.Struct("<III")


@dataclass(frozen=True)
class Reply:
    payload: bytes
    result: int  # the register that was read; otherwise the checksum of the core's last output packet
    cycles: int
    status: Status


class SerialLink:
    """Every request is safe to repeat, so any loss is answered by asking again. A tag pairs reply and request."""

    def __init__(self, port: str, baud: int) -> None:
        try:
            import serial
        except ImportError as error:
            raise ToolError(
                "pyserial is not installed; install the fpga extra: pip install 'gbcd-hls[fpga]'"
            ) from error
        if not 1200 <= baud <= 50_000_000:
            raise InputError(f"--baud must be from 1200 to 50000000, not {baud}")
        self.port, self.baud = port, baud
        self.repeats = 0
        self._unfinished = b""  # outlasts an attempt, since a slow board may pause in the middle of its reply
        # A random start, so that a late reply to an earlier process is not taken for ours.
        self._tag = secrets.randbits(24)
        try:
            self._serial = serial.Serial(port, baud, timeout=0.05, write_timeout=30, exclusive=True)
        except (OSError, ValueError) as error:
            from serial.tools.list_ports import comports

            number = getattr(error, "errno", None)
            present = ", ".join(sorted(found.device for found in comports())) or "none"
            raise ToolError(
                f"cannot open the serial port {port}: {os.strerror(number) if number else error}. Check that the "
                f"board is plugged in, that no other program has the port, and that you may use it (on Linux, the "
                f"group dialout). Ports present: {present}"
            ) from error

    def close(self) -> None:
        self._serial.close()

    def request(self, command: Command, argument: int = 0, records: bytes = b"", work_seconds: float = 0) -> Reply:
        """`work_seconds` is how long the board may need before it has anything to say."""
        self._tag = (self._tag + 1) % (1 << 24)
        frame = encode_frame(struct.pack("<II", self._tag << 8 | command, argument) + records)
        header = struct.pack("<I", self._tag << 8 | command | REPLY)
        heard = 0
        for attempt in range(_ATTEMPTS):
            self.repeats += attempt > 0
            patience = min(_FIRST_WAIT * 2**attempt, _LONGEST_WAIT) + work_seconds + 10 * len(frame) / self.baud
            try:
                self._serial.write(frame)
                message, count = self._listen(header, patience)
            except OSError as error:
                raise ToolError(f"lost the serial port {self.port}: {error}. Check the cable") from error
            if message is not None:
                result, cycles, status = _TRAILER.unpack(message[-_TRAILER.size :])
                return Reply(message[len(header) : -_TRAILER.size], result, cycles, Status(status))
            heard += count
        problem = f"sent {heard} bytes but no intact reply" if heard else "did not answer"
        raise ToolError(
            f"timed out: the board on {self.port} {problem} in {_ATTEMPTS} attempts at {self.baud} baud. Check the "
            "port, the cable, that the board is programmed (gbcd-hls program), and that --baud is what synth was given"
        )

    def _listen(self, header: bytes, patience: float) -> tuple[bytes | None, int]:
        """Read until the reply with this header or until silence. Returns the reply, and the bytes heard."""
        heard = 0
        # Bytes put off the deadline, but only so far: a device that chatters for ever must not hold us.
        began = last_heard = time.monotonic()
        longest = 5 * patience + 10 * _MOST_NOISE / self.baud
        while True:
            chunk = self._serial.read(max(1, self._serial.in_waiting))
            now = time.monotonic()
            heard += len(chunk)
            *frames, self._unfinished = (self._unfinished + chunk).split(FLAG)
            for message in map(decode_frame, frames):
                if message and message.startswith(header) and len(message) >= len(header) + _TRAILER.size:
                    return message, heard
            last_heard = now if chunk else last_heard
            if now - last_heard > patience or now - began > longest or heard > _MOST_NOISE:
                return None, heard
