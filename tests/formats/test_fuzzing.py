import io
import json
import random

import numpy as np
import pytest

from patui.errors import InputError
from patui.formats.parsing import rows
from patui.formats.received import read_received
from tests.formats.test_notations import SAME_WORDS, WORDS
from tests.oracles import is_code

JUNK = [
    *(bytes([c]) for c in b"0123456789,;&|\t \n\r\"'()[]{}#%/*.-+e?xA\\\0\xff\xa0"),
    b"1e9",
    b".0",
]


def mutated(content, generator):
    content = bytearray(content)
    for _ in range(generator.choice([1, 1, 2, 5])):
        at = generator.randrange(len(content) + 1)
        content[at : at + generator.choice([0, 0, 1, 1, 4])] = generator.choice([b"", *JUNK])
    return bytes(content)


def outcome(read, content):
    try:
        reading = read(content)
    except InputError as error:
        return str(error)
    return reading.code.words.tolist(), reading.lines.tolist(), reading.notes


def shuffled_words(n, size):
    return np.random.default_rng(n).permuted(np.tile(np.arange(n), (size, 1)), axis=1).tolist()


def test_damaged_files_give_words_or_a_clear_error(read):
    generator, array = random.Random(1), io.BytesIO()
    np.save(array, WORDS)
    seeds = [text.encode() for text in SAME_WORDS.values()]
    seeds += [array.getvalue(), SAME_WORDS["commas"].encode("utf-16")] * 3
    results = [outcome(read, mutated(seed, generator)) for seed in seeds for _ in range(25)]
    messages = [result for result in results if isinstance(result, str)]
    assert 0 < len(messages) < len(results)
    assert all(message.isprintable() and message.endswith(".") for message in messages)
    for words, lines, _ in (result for result in results if not isinstance(result, str)):
        assert is_code(words, len(words[0]), 0)
        assert len(lines) == len(words)


@pytest.mark.parametrize("row", ["{}", "[{}]", "({})"])
def test_one_wrong_byte_never_changes_or_drops_a_word_unannounced(read, row):
    words, generator = shuffled_words(7, 6), random.Random(2)
    clean = "".join(row.format(",".join(map(str, word))) + "\n" for word in words).encode()
    for _ in range(300):
        at = generator.randrange(len(clean))
        content = clean[:at] + generator.choice(JUNK) + clean[at + 1 :]
        result = outcome(read, content)
        if not isinstance(result, str) and result[0] != words:
            assert "(comment)" in result[2][-1], content


def test_the_fast_path_gives_the_answers_of_the_general_one(read, monkeypatch):
    generator = random.Random(3)
    kinds = ["commas", "padded", "quoted", "floats", "index of a sorted table", "json"]
    contents = [mutated(SAME_WORDS[k].encode(), generator) for k in kinds for _ in range(80)]
    monkeypatch.setattr(rows, "VOTERS", 2)
    taken, numbers = [], rows.Rows.numbers
    monkeypatch.setattr(rows.Rows, "numbers", lambda *a: taken.append(numbers(*a)) or taken[-1])
    quick = [outcome(read, content) for content in contents]
    assert sum(words is not None for words in taken) > 30
    monkeypatch.setattr(rows.Rows, "numbers", lambda *_: None)
    assert [outcome(read, content) for content in contents] == quick


def cycles(word):
    seen, found = set(), []
    for point in range(len(word)):
        cycle = []
        while point not in seen:
            seen.add(point)
            cycle.append(point + 1)
            point = word[point]
        found += [str(tuple(cycle))] if len(cycle) > 1 else []
    return found


LARGE = {
    "csv": lambda words: "".join(f"{str(word)[1:-1]}\n" for word in words),
    "comments": lambda words: "".join(f"/* a\n0 1 */ {str(word)[1:-1]}\n\n" for word in words),
    "one line": json.dumps,
    "indented": lambda words: json.dumps({"words": words}, indent=1),
    "cycles": lambda words: "\n".join("".join(cycles(word)) for word in words),
    "wrapped cycles": lambda words: "[" + ",\n".join("\n".join(cycles(w)) for w in words) + "]",
    "cycles in a line": lambda words: "[" + ", ".join("".join(cycles(w)) for w in words) + "]",
}


@pytest.mark.parametrize("kind", LARGE)
def test_block_boundaries_change_nothing(read, kind, request):
    words = shuffled_words(12, 200)
    whole = outcome(read, LARGE[kind](words))
    assert whole[0] == words
    request.getfixturevalue("small_blocks")
    assert outcome(read, LARGE[kind](words)) == whole


def test_damaged_streams_give_words_or_a_clear_error(tmp_path):
    generator, path, results = random.Random(4), tmp_path / "received.csv", []
    for _ in range(300):
        path.write_bytes(mutated(b"2,0,?,1\n1,,0,2\n3,2,1,0\n", generator))
        try:
            results.append(read_received(path, 4)[0])
        except InputError as error:
            assert str(error).isprintable()
    assert results
    assert all(set(words.ravel()) <= {-1, 0, 1, 2, 3} for words in results)
