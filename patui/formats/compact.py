"""Writing a code as a group and one word of each orbit, as papers print codes.

In JSON that is the export's `group` without its `words`. For GAP it is a certificate: a script that
rebuilds the code and checks its size and distance, and that takes nothing from patui on trust.
`parsing/compact.py` reads both.
"""

import numpy as np

from patui.algebra.groups import StabiliserChain, cycles
from patui.algebra.words import same_set
from patui.arrays import Integers
from patui.codes.code import Code, stored_subgroup
from patui.codes.isometries.automorphisms import Automorphisms, distinct_words
from patui.codes.orbits import OrbitCodebook
from patui.codes.symmetry import Symmetry, apply_isometry
from patui.errors import InputError, PatuiError, Setting
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM, Isometry, Metric


def check_compact(format: str, inverse: bool, metric: Metric) -> None:
    """Refuse a compact export in a format that has none, or of words that lose their distance."""
    if format not in ("json", "gap"):
        raise InputError(
            Setting("compact"), f" is for JSON (.json) and GAP (.g), and the format is {format}."
        )
    if inverse and Isometry.INVERSION not in metric.isometries:
        raise InputError(
            Setting("compact"),
            " does not go with ",
            Setting("inverse"),
            f" in the {metric.noun}, which the inverses do not keep.",
        )


def compact_group(code: Code, format: str) -> Symmetry:
    """Return the group to write: the one that the code is stored with, or else its whole group."""
    stored = stored_subgroup(code)
    if not code.listable:
        if stored and format == "json":
            return stored
        lack = "GAP could not rebuild it" if stored else "patui knows no group for it"
        raise PatuiError(
            f"The code is too large to list, and {lack}. JSON without ",
            Setting("compact"),
            " holds its definition.",
        )
    if distinct_words(code.codebook).size < code.size:
        raise PatuiError("The code repeats a word, which a group and its orbits cannot express.")
    if not stored:
        group: Symmetry = _acting(code.automorphisms(), code)
    else:  # this keeps the order of the words wherever a group can
        orbits = Automorphisms.on(distinct_words(code.codebook), stored.generators, stored.order)
        group = stored if len(orbits.orbits) == len(stored.representatives) else orbits
    if not same_set(OrbitCodebook(group).words, code.words):
        raise PatuiError("The code's group fails its check: it does not give the code's words.")
    return group


def _acting(group: Symmetry, code: Code) -> Symmetry:
    """Drop the generators that fix every word, which would only make the group harder to handle."""
    moving = [(apply_isometry(g, code.words) != code.words).any() for g in group.generators]
    if all(moving):
        return group
    generators = group.generators[np.array(moving)]
    order = StabiliserChain(2 * code.n, generators).order
    return Symmetry(generators, group.representatives, order)


GAP_ADVICE = (
    "A certificate. GAP rebuilds the code from a group and one word of each orbit, and checks it:",
    "  gap -q --quitonbreak FILE < /dev/null",
    "The points 1..n are the positions, and n+1..2n stand for the symbols 1..n. A word w is the",
    "product of the transpositions (p, n + w[p]), on which the group acts by conjugation.",
)

_KEEPS_POSITIONS = "OnTuples([1..n], g) in [[1..n], [n, n-1..1]]"
_IN_GAP: dict[Metric, tuple[str, str]] = {
    HAMMING: (
        "OnSets([1..n], g) in [[1..n], [n+1..2*n]]",
        "return NrMovedPoints(a * b) / 2;",
    ),
    KENDALL: (
        _KEEPS_POSITIONS,
        """local places;
    places := OnTuples([1..n], a * b);
    return Sum([1..n], i -> Number([i+1..n], j -> places[i] > places[j]));""",
    ),
    CHEBYSHEV: (
        "OnTuples([n+1..2*n], g) in [[n+1..2*n], [2*n, 2*n-1..n+1]]",
        "return Maximum(List([1..n], p -> AbsInt(p^a - p^b)));",
    ),
    ULAM: (
        _KEEPS_POSITIONS,
        """local ends, place;
    ends := [];  # ends[k] is the least end of an increasing subsequence of length k
    for place in OnTuples([1..n], a * b) do
      ends[PositionSorted(ends, place)] := place;
    od;
    return n - Length(ends);""",
    ),
}
"""For each metric: the condition for g to be an isometry, and the distance from a to b."""

_SCRIPT = """\
{name}_certificate := rec(
  metric := "{metric}", n := {n}, size := {size}, d := {d}, order := {order},
  generators := [
{generators}
  ],
  representatives := [
{representatives}
  ]
);;

{name}_words := CallFuncList(function(claim)
  local n, require, distance, group, centres, orbits, i, j;
  n := claim.n;
  require := function(holds, fault)
    if not holds then ErrorNoReturn("The certificate fails: ", fault); fi;
  end;
  distance := function(a, b)
    {distance}
  end;

  require(ForAll(claim.generators, g -> LargestMovedPoint(g) <= 2*n and
    {is_isometry}), "a generator is not an isometry");
  require(ForAll(claim.representatives, w -> SortedList(w) = [1..n]),
    "a representative is not a permutation");
  group := Group(claim.generators, ());
  require(Size(group) = claim.order, "the group has another order");

  centres := List(claim.representatives, w -> Product([1..n], p -> (p, n + w[p])));
  orbits := List(centres, w -> List(RightTransversal(group, Centralizer(group, w)), g -> w^g));
  require(Sum(orbits, Length) = claim.size, "the code has another size");

  # The group keeps distances, and takes any pair of words to one that includes a centre.
  for i in [1..Length(orbits)] do
    for j in [i..Length(orbits)] do
      require(ForAll(orbits[j],
        w -> distance(centres[i], w) >= claim.d or (i = j and w = centres[i])),
        "two words are too close");
    od;
  od;
  Print("Verified: ", claim.size, " words of length ", n, ", at {label} distance ", claim.d,
    " or more.\\n");
  return List(Concatenation(orbits), w -> OnTuples([1..n], w) - n);
end, [{name}_certificate]);;
"""


def gap_certificate(code: Code, group: Symmetry, name: str, d: int | None) -> bytes:
    """Return the script that checks the code. `name` must be an identifier."""
    is_isometry, distance = _IN_GAP[code.metric]
    words = (group.representatives.astype(int) + 1).tolist()
    return _SCRIPT.format(
        name=name,
        metric=code.metric,
        label=code.metric.label,
        n=code.n,
        size=code.size,
        d=d or code.metric.diameter(code.n),  # any distance is true of a single word
        order=group.order,
        generators=",\n".join(f"    {_in_cycles(g)}" for g in group.generators),
        representatives=",\n".join(f"    {word}" for word in words),
        is_isometry=is_isometry,
        distance=distance,
    ).encode()


def _in_cycles(generator: Integers) -> str:
    written = (",".join(str(point + 1) for point in cycle) for cycle in cycles(generator))
    return f"({')('.join(written)})"
