"""Run a search, from the checkout: `python -m tools.chebyshev --help`."""

from pathlib import Path

import click

from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.known import catalogue
from patui.known.available import best_available
from patui.metrics import CHEBYSHEV
from tools.chebyshev.annealing import anneal
from tools.chebyshev.draft import WIDTH, Group
from tools.chebyshev.growth import grow

POSITIVE = click.IntRange(min=1)


@click.command()
@click.argument("n", type=click.IntRange(2, WIDTH))
@click.argument("d", type=POSITIVE)
@click.option(
    "--cycle",
    "cycles",
    type=POSITIVE,
    multiple=True,
    required=True,
    help="The length of a cycle of places. Repeat it for more cycles.",
)
@click.option("--anneal", "orbits", type=POSITIVE, help="Anneal this many orbits, for n <= 2d.")
@click.option("--steps", type=POSITIVE, default=1_000_000, show_default=True)
@click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
@click.option("--folder", type=Path, help="For the entry, in place of the package's.")
def main(
    n: int,
    d: int,
    cycles: tuple[int, ...],
    orbits: int | None,
    steps: int,
    seed: int,
    folder: Path | None,
) -> None:
    """Find a Chebyshev code, and add it to the catalogue if it is larger than what patui has.

    The code's group turns the places in the given cycles. The code grows an orbit at a time, and
    the group also turns the ranks upside down, unless --anneal is given. Seeds differ widely, so
    try many.
    """
    options = [*(f"--cycle {length}" for length in cycles), f"--steps {steps} --seed {seed}"]
    if orbits:
        options.insert(-1, f"--anneal {orbits}")
    command = f"python -m tools.chebyshev {n} {d} {' '.join(options)}"
    try:
        instance, group = Instance(n, d, metric=CHEBYSHEV), Group.of(n, cycles, flip=not orbits)
        leaders = anneal(d, group, orbits, steps, seed) if orbits else grow(d, group, steps, seed)
        size = group.order * len(leaders)
        larger = size > best_available(instance).size
        added = larger and catalogue.add(group.symmetry(leaders), instance, command, folder)
    except PatuiError as error:
        raise click.ClickException(str(error)) from error
    click.echo(f"({n},{d}): {size:,} words, {'added' if added else 'not added'}.")


if __name__ == "__main__":
    main()
