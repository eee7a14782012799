"""Writes random single instructions, and what the m68hc11 package's HD6303 makes of them.

    pip install m68hc11==0.2.0
    python3 tools/hd6301_vectors.py 3 > crates/cpu/tests/data/hd6301.txt
    python3 tools/hd6301_vectors.py 2000 > many.txt
    HD6301_VECTORS=$PWD/many.txt cargo test -p coldstart-cpu --test hd6301

The argument is the number of cases for each opcode. A line is four fields of hex numbers: the registers
(A B X SP PC CCR), the addresses and bytes read, the registers afterwards or `trap`, and the addresses and bytes
written. Cycles are left out, because the package has those of the 68HC11.
"""

import random
import sys

from m68hc11 import HD6303, IllegalOpcode

EDGES = (0x00, 0x01, 0x0F, 0x7F, 0x80, 0x99, 0x9A, 0xFF)
UNUSED_FLAGS = 0xC0
# The package stacks the 68HC11's Y register as well for these.
RTI, WAI, SWI = 0x3B, 0x3E, 0x3F


def random_byte() -> int:
    return random.choice(EDGES) if random.random() < 0.3 else random.randrange(256)


def random_word() -> int:
    return random_byte() << 8 | random_byte()


class Recorder(HD6303):
    """A processor whose memory is made up as it is read."""

    def __init__(self, opcode: int) -> None:
        super().__init__()
        self.set_regs(d=random_word(), x=random_word(), sp=random_word(), pc=random_word())
        self.ccr = random.randrange(256)
        self.reads: dict[int, int] = {self.pc: opcode}
        self.writes: dict[int, int] = {}

    def read8(self, addr: int) -> int:
        return self.reads.setdefault(addr & 0xFFFF, random_byte())

    def write8(self, addr: int, val: int) -> None:
        self.writes[addr & 0xFFFF] = val & 0xFF

    def registers(self) -> str:
        self.ccr |= UNUSED_FLAGS
        return " ".join(f"{value:x}" for value in (self.a, self.b, self.x, self.sp, self.pc, self.ccr))


def pairs(memory: dict[int, int]) -> str:
    return " ".join(f"{address:x} {byte:x}" for address, byte in sorted(memory.items()))


def case(opcode: int) -> str:
    cpu = Recorder(opcode)
    before = cpu.registers()
    try:
        cpu.step()
        after = cpu.registers()
    except IllegalOpcode:
        after = "trap"
    return "|".join((before, pairs(cpu.reads), after, pairs(cpu.writes)))


def main() -> None:
    random.seed(6301)
    for opcode in range(256):
        if opcode not in (RTI, WAI, SWI):
            for _ in range(int(sys.argv[1])):
                print(case(opcode))


if __name__ == "__main__":
    main()
