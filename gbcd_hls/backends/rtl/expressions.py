"""The operations that are a single Verilog expression."""

from gbcd_hls.backends.rtl.signals import Word, literal
from gbcd_hls.dataflow.formats import Format
from gbcd_hls.dataflow.nodes import Node, Op

_OPERATORS = {Op.ADD: "+", Op.SUBTRACT: "-", Op.LESS: "<", Op.EQUAL: "=="}


def expression(node: Node, operands: list[Word]) -> str:
    width, first = node.format.width, node.operands[0]

    def aligned(width: int) -> list[str]:
        pairs = zip(node.aligned_operands, operands[-2:], strict=True)
        return [word.bits(width, operand.fraction - node.common_fraction) for operand, word in pairs]

    def comparison(operator: str) -> str:
        ranges = [operand.range_at(node.common_fraction) for operand in node.operands]
        (a_low, a_high), (b_low, b_high) = ranges
        if operator == "<" and (a_high < b_low or a_low >= b_high):
            return literal(a_high < b_low, 1)
        if operator == "<" and b_low == b_high == 0:
            return operands[0].bits(1, first.format.width - 1)
        common = Format.holding(min(a_low, b_low), max(a_high, b_high))
        signed = common.signed and operator == "<"
        return f" {operator} ".join(f"$signed({x})" if signed else x for x in aligned(common.width))

    if node.op in (Op.ADD, Op.SUBTRACT):
        return f" {_OPERATORS[node.op]} ".join(aligned(width))
    if node.op in (Op.LESS, Op.EQUAL):
        return comparison(_OPERATORS[node.op])
    if node.op in (Op.MINIMUM, Op.MAXIMUM):
        return f"{comparison('<')} ? " + " : ".join(aligned(width)[:: 1 if node.op is Op.MINIMUM else -1])
    if node.op is Op.SELECT:
        return f"{operands[0].bits(1)} ? " + " : ".join(aligned(width))
    x = operands[0].bits(width)
    if node.op is Op.NEGATE:
        return f"-{x}"
    if node.op is Op.ABSOLUTE:
        return f"{operands[0].bits(1, first.format.width - 1)} ? -{x} : {x}"
    if node.op is Op.SCALE:
        return x
    distance = operands[1].bits(node.operands[1].format.width)
    if node.op is Op.NORMALISE:
        return f"{x} << {distance}"
    assert node.op is Op.SHIFT_RIGHT, node.op
    return f"$signed({x}) >>> {distance}" if node.format.signed else f"{x} >> {distance}"
