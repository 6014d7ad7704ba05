"""The attributes by which a Vivado block design recognises the core's buses, clock and reset (UG994)."""

from collections.abc import Iterable

_BUSES = {"s_axis": "axis", "m_axis": "axis", "s_axil": "aximm"}
_SIGNALS = {"clk": "clock", "rst": "reset"}
_PARAMETERS = {
    "clk": f"ASSOCIATED_BUSIF {':'.join(_BUSES)}, ASSOCIATED_RESET rst",
    "rst": "POLARITY ACTIVE_HIGH",
    "s_axil_awaddr": "PROTOCOL AXI4LITE",
}


def interface_attributes(ports: Iterable[str]) -> dict[str, list[str]]:
    """For the clock, the reset and each of the top level's other `ports`."""
    interfaces = {port: f"signal:{kind}:1.0 {port} {port.upper()}" for port, kind in _SIGNALS.items()}
    for port in ports:
        bus, _, signal = port.rpartition("_")
        interfaces[port] = f"interface:{_BUSES[bus]}:1.0 {bus} {signal.upper()}"
    attributes = {port: [f'X_INTERFACE_INFO = "xilinx.com:{name}"'] for port, name in interfaces.items()}
    for port, parameters in _PARAMETERS.items():
        attributes[port].append(f'X_INTERFACE_PARAMETER = "{parameters}"')
    return attributes
