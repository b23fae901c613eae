"""The byte shuffle: its results on this processor, and its assembly for the others."""

import ctypes
import itertools
import platform
import re

import llvmlite.binding as llvm
import numba
import numpy as np
import pytest
from llvmlite import ir

from patui.kernels import kernel
from patui.kernels.shuffle import LANES, shuffle_for
from patui.kernels.simd import load16, load32, load64, lookup, store

X86 = "x86_64-unknown-linux-gnu"
VBMI = "+avx512vbmi,+avx512vl"
LOADS = {16: load16, 32: load32, 64: load64}
SHAPES = list(itertools.product(LANES, LANES))

llvm.initialize_all_targets()
llvm.initialize_all_asmprinters()


def compiled(triple, features, table_lanes, lanes):
    """`shuffle(table, places, out)` as a module, and the machine that it is for."""
    module = ir.Module()
    vectors = [ir.VectorType(ir.IntType(8), count) for count in (table_lanes, lanes, lanes)]
    kind = ir.FunctionType(ir.VoidType(), [vector.as_pointer() for vector in vectors])
    function = ir.Function(module, kind, "shuffle")
    builder = ir.IRBuilder(function.append_basic_block())
    table, places = (builder.load(function.args[i], typ=vectors[i], align=1) for i in (0, 1))
    builder.store(shuffle_for(triple, features)(builder, table, places), function.args[2], align=1)
    builder.ret_void()
    module.triple = triple
    machine = llvm.Target.from_triple(triple).create_target_machine(features=features)
    return llvm.parse_assembly(str(module)), machine


def operands(table_lanes, lanes, below):
    generator = np.random.default_rng(table_lanes + lanes)
    for _ in range(50):
        table = generator.integers(256, size=table_lanes, dtype=np.uint8)
        yield table, generator.integers(below, size=lanes, dtype=np.uint8), np.empty(lanes, "u1")


@pytest.mark.parametrize(
    ("triple", "features", "lanes", "instruction", "count", "most"),
    [
        ("arm64-apple-darwin", "", 16, "tbl", 1, 6),
        ("arm64-apple-darwin", "", 32, "tbl", 2, 10),
        ("aarch64-unknown-linux-gnu", "+neon", 32, "tbl", 2, 10),
        ("aarch64-unknown-linux-gnu", "+neon", 64, "tbl", 4, 16),
        (X86, "+ssse3,-avx2", 16, "pshufb", 1, 6),
        (X86, "+ssse3,-avx2", 32, "pshufb", 4, 32),
        (X86, "+avx2", 16, "vpshufb", 1, 6),
        (X86, "+avx2", 32, "vpshufb", 2, 14),
        (X86, VBMI, 32, "vpermb", 1, 6),
    ],
)
def test_the_assembly_is_a_few_shuffles(triple, features, lanes, instruction, count, most):
    try:
        module, machine = compiled(triple, features, lanes, lanes)
    except RuntimeError as error:
        if platform.machine() == "x86_64" or "target" not in str(error):
            raise
        pytest.skip(f"this llvmlite cannot compile for {triple}")
    instructions = re.findall(r"^\t([a-z]\w*)", machine.emit_assembly(module), re.MULTILINE)
    assert instructions.count(instruction) == count
    assert len(instructions) <= most


@pytest.mark.parametrize("features", ["", "+ssse3", "+avx2", VBMI])
def test_each_form_that_runs_here_agrees_with_numpy(features):
    if not all(llvm.get_host_cpu_features().get(name) for name in re.findall(r"\w+", features)):
        pytest.skip(f"this processor lacks {features}")
    for table_lanes, lanes in SHAPES:
        module, machine = compiled(llvm.get_process_triple(), features, table_lanes, lanes)
        with llvm.create_mcjit_compiler(module, machine) as engine:
            engine.finalize_object()
            prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3)
            shuffle = prototype(engine.get_function_address("shuffle"))
            for table, places, out in operands(table_lanes, lanes, below=table_lanes):
                shuffle(table.ctypes.data, places.ctypes.data, out.ctypes.data)
                assert np.array_equal(out, table[places])


@pytest.mark.parametrize(("table_lanes", "lanes"), [(16, 16), (32, 32), (16, 32), (64, 32)])
def test_a_kernel_uses_this_processors_form_and_wraps_its_places(table_lanes, lanes):
    load_table, load_places = LOADS[table_lanes], LOADS[lanes]

    @kernel
    def shuffle(table, places, out):
        store(out, 0, lookup(load_table(table, 0), load_places(places, 0)))

    for table, places, out in operands(table_lanes, lanes, below=256):
        shuffle(table, places, out)
        assert np.array_equal(out, table[places % table_lanes])
    if platform.machine().lower() in ("x86_64", "amd64", "arm64", "aarch64"):
        assert "extractelement" not in shuffle.inspect_llvm(shuffle.signatures[0])


def test_lanes_wider_than_a_byte_are_refused():
    @kernel
    def shuffle(table):
        store(table, 0, lookup(load16(table, 0), load16(table, 0)))

    with pytest.raises(numba.TypingError, match="lookup"):
        shuffle(np.zeros(16, np.int16))
