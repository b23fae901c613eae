"""Encoding bytes as codewords and decoding them again, for a code of any size.

The data is first put in a frame: its length, the data itself, the CRC-32 of both, and zeros to fill
the last block. The frame is cut into blocks of bytes, and each block is read as a big-endian
number. That number is written in base `size`, the number of codewords, and each digit is the row of
a word to send.
"""

import struct
import zlib
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patui.arrays import Integers, Numbers, Words, number_type
from patui.channel.nearest import nearest
from patui.channel.outcomes import TIE, UNCORRECTABLE
from patui.channel.ranks import words_at
from patui.codes.code import Code
from patui.errors import PatuiError
from patui.limits import max_words

_FIELD = struct.Struct(">I")
"""The format of the length and of the checksum: a big-endian integer of 32 bits."""

_LARGEST_BLOCK = 8
"""The most bytes in a block of several words, so that the block fits in a 64-bit integer."""


class DecodeError(PatuiError):
    """The received words have more damage than the code can correct, so no data is returned."""


def encode(code: Code, data: bytes) -> Words:
    """Return the codewords that carry `data`, together with its length and a checksum."""
    data = memoryview(data).tobytes()
    if len(data) > capacity(code):
        raise PatuiError(
            f"The data is past the limit of {capacity(code):,} bytes, which take "
            f"{max_words(code.n):,} words of this code. Split it, and encode each part."
        )
    block, digits = block_shape(code.size)
    frame = _FIELD.pack(len(data)) + data
    frame += _FIELD.pack(zlib.crc32(frame))
    blocks = np.frombuffer(frame + bytes(-len(frame) % block), np.uint8).reshape(-1, block)
    if _is_huge(code.size):
        return words_at(code, np.array([int.from_bytes(row.tobytes()) for row in blocks], object))
    return words_at(code, _to_digits(_from_digits(blocks, 256), code.size, digits).ravel())


def decode(code: Code, received: ArrayLike, **reading: Any) -> bytes:
    """Return the bytes that were encoded, or raise `DecodeError`. See `nearest` for the rest."""
    check_usable(code)
    return data_in(nearest(code, received, **reading).rows, code.size)


def data_in(rows: Numbers, size: int) -> bytes:
    """Return the data carried by these rows of a code with `size` words.

    Raises `DecodeError` if a word was not decoded, or if the length or the checksum is wrong.
    """
    if (rows == TIE).any():
        raise DecodeError(
            f"Word {(rows == TIE).argmax()} (from 0) is a tie: several codewords are equally near."
        )
    if (rows == UNCORRECTABLE).any():
        first = (rows == UNCORRECTABLE).argmax()
        raise DecodeError(f"Word {first} (from 0) has more errors than patui can correct.")
    block, digits = block_shape(size)
    if len(rows) % digits or len(rows) // digits * block < 2 * _FIELD.size:
        raise DecodeError(
            f"{len(rows):,} words are not a whole message of this code: some are missing or added."
        )
    if _is_huge(size):
        frame = b"".join((row % 256**block).to_bytes(block) for row in rows.tolist())
    else:
        numbers = _from_digits(rows.reshape(-1, digits), size)
        frame = _to_digits(numbers, 256, block).astype(np.uint8).tobytes()
    end = _FIELD.size + _FIELD.unpack_from(frame)[0]
    if not 0 <= len(frame) - end - _FIELD.size < block:
        raise DecodeError(
            "The message is not as long as it says: words are missing, added or too damaged, "
            "or it was encoded with another code."
        )
    if _FIELD.unpack_from(frame, end)[0] != zlib.crc32(frame[:end]):
        raise DecodeError(
            "The checksum is wrong: a word has more errors than the code can correct, "
            "or the message was encoded with another code."
        )
    return frame[_FIELD.size : end]


def capacity(code: Code) -> int:
    """Return the most bytes that one message can carry, given the limit on words in an array."""
    check_usable(code)
    block, digits = block_shape(code.size)
    return max_words(code.n) // digits * block - 2 * _FIELD.size


def check_usable(code: Code) -> None:
    """Raise `PatuiError` unless the code has two or more words, all known to be different."""
    if code.size < 2:
        raise PatuiError("A code needs at least 2 words to carry data.")
    repeats = code.codebook.has_repeats()
    if repeats:
        raise PatuiError("The code repeats a word, so it cannot carry data. Remove the repeats.")
    if repeats is None:
        raise PatuiError(
            "The code is too large to list, and its definition does not prove that its words are "
            "all different, so it cannot safely carry data."
        )


def block_shape(size: int) -> tuple[int, int]:
    """Return the number of bytes in a block, and the number of words that carry it.

    The choice gives the most bytes for each word. A tie goes to the shortest block.
    """
    if _is_huge(size):
        return (size.bit_length() - 1) // 8, 1
    shapes = [
        (block, next(digits for digits in range(1, 65) if size**digits >= 256**block))
        for block in range(1, _LARGEST_BLOCK + 1)
    ]
    return max(shapes, key=lambda shape: Fraction(*shape))


def _is_huge(size: int) -> bool:
    """Whether row numbers can overflow 64-bit integers. Each word then carries a whole block."""
    return number_type(size) is object


def _from_digits(digits: Integers | Words, radix: int) -> NDArray[np.uint64]:
    numbers = np.zeros(len(digits), np.uint64)
    for column in digits.T:
        numbers = numbers * radix + column.astype(np.uint64)
    return numbers


def _to_digits(numbers: NDArray[np.uint64], radix: int, count: int) -> Integers:
    digits = np.empty((len(numbers), count), np.int64)
    for place in reversed(range(count)):
        numbers, digits[:, place] = np.divmod(numbers, radix)
    return digits
