import re
import shutil
from pathlib import Path

import pytest

from patui import design
from patui.formats.writer import export_code
from tests.formats.test_writer import run

GUIDE = Path(__file__).parents[2] / "docs" / "guide.md"

MAIN = """
#include <stdio.h>
int main(void) {
    uint8_t block[8] = {10, 11, 12, 13, 14, 15, 16, 17}, middle[8], back[8];
    for (int choice = 0; choice < 32; choice++) {
        shuffle(choice, block, middle);
        unshuffle(choice, middle, back);
        for (int cell = 0; cell < 8; cell++) printf("%d ", back[cell]);
    }
    printf("%d", LAYER_DISTANCE);
}
"""


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_the_shuffles_in_the_guide_work(tmp_path):
    layer = design(8, 32).code
    export_code(layer, tmp_path / "layer.h")
    export_code(layer, tmp_path / "layer_inverse.h", name="layer", inverse=True)
    sources = re.findall(r'```c\n(#include "layer.*?)```', GUIDE.read_text(), re.DOTALL)
    (tmp_path / "main.c").write_text("".join([*sources, MAIN]))
    printed = run(tmp_path, "gcc -std=c99 -Wall -Werror main.c", "./a.out")
    assert printed == [*list(range(10, 18)) * 32, 7]
