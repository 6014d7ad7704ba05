"""The framing, and the host's side of the link when the far end is not a working board."""

import json
import os
import struct
import threading
import tty
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gbcd_hls.board import serial_link
from gbcd_hls.board.protocol import FLAG, REPLY, Command, Nameplate, decode_frame, encode_frame
from gbcd_hls.board.serial_link import SerialLink
from gbcd_hls.errors import ToolError

messages = st.lists(st.sampled_from([0x7E, 0x7D, 0x5E, 0x5D, 0x0A, 0x2A, 0]), min_size=1, max_size=40).map(bytes)


@given(messages)
def test_a_frame_survives_only_intact(message):
    before, inside, after = encode_frame(message).split(FLAG)
    assert (before, decode_frame(inside), after) == (b"", message, b"")
    for position, byte in enumerate(inside):
        assert decode_frame(inside[:position] + inside[position + 1 :]) is None
        assert decode_frame(inside[:position] + bytes([byte ^ 4]) + inside[position + 1 :]) is None


def test_a_newer_board_is_refused():
    with pytest.raises(ToolError, match="Upgrade gbcd-hls"):
        Nameplate.decode(zlib.compress(json.dumps({"version": 2}).encode()))


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setattr(serial_link, "_ATTEMPTS", 2)
    cable, device = os.openpty()
    tty.setraw(device)
    yield cable, os.ttyname(device)
    os.close(cable)
    os.close(device)


def test_a_silent_port_times_out(terminal):
    with pytest.raises(ToolError, match=r"timed out.*did not answer.*gbcd-hls program"):
        SerialLink(terminal[1], 115200).request(Command.DESCRIBE)


def test_an_echo_is_not_a_reply(terminal):
    cable, port = terminal
    echo = threading.Thread(target=lambda: os.write(cable, os.read(cable, 4096)))
    echo.start()
    with pytest.raises(ToolError, match="bytes but no intact reply"):
        SerialLink(port, 115200).request(Command.WRITE, records=bytes(16))
    echo.join()


def test_a_reply_may_pause_for_longer_than_one_attempt(terminal):
    cable, port = terminal

    def answer_slowly():
        request = decode_frame(os.read(cable, 4096).strip(FLAG))
        reply = encode_frame(bytes([request[0] | REPLY]) + request[1:4] + struct.pack("<III", 42, 0, 1))
        os.write(cable, reply[:5])
        os.read(cable, 4096)  # the host has given up, and asks again
        os.write(cable, reply[5:])

    board, link = threading.Thread(target=answer_slowly, daemon=True), SerialLink(port, 115200)
    board.start()
    assert (link.request(Command.READ).result, link.repeats) == (42, 1)


def test_a_port_that_is_missing_or_taken_is_explained(terminal, tmp_path):
    with pytest.raises(ToolError, match=r"cannot open.*No such file.*plugged in"):
        SerialLink(str(tmp_path / "ttyUSB9"), 115200)
    first = SerialLink(terminal[1], 115200)
    with pytest.raises(ToolError, match="no other program has the port"):
        SerialLink(terminal[1], 115200)
    first.close()
