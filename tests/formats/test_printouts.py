"""One code as many tools print it, and printouts that must not pass for it."""

import pytest

from patui.errors import InputError

WORDS = [[1, 0, 3, 4, 2], [2, 3, 0, 1, 4], [3, 4, 2, 0, 1], [4, 2, 1, 3, 0]]
TREES = ["ash", "elm", "fir", "oak", "yew"]


def each(row="{}", sep=",", symbols="12345", between="\n", first=1):
    """The words, each set in `row`, where {i} is its number and {name} a person's name."""
    names = ["Ada", "Bo", "Cy Young", "Di"] if "{full}" in row else ["Ada", "Bo", "Cy", "Di"]
    return between.join(
        row.format(sep.join(str(symbols[s]) for s in word), i=i + first, name=name, full=name)
        for i, (word, name) in enumerate(zip(WORDS, names, strict=True))
    )


ZERO = "01234"
CSV = each()
CYCLES = ["(1,2)(3,4,5)", "(1,3)(2,4)", "(1,4)(2,5)", "(1,5)(2,3)"]
CYCLE_LISTS = ["[[1,2],[3,4,5]]", "[[1,3],[2,4]]", "[[1,4],[2,5]]", "[[1,5],[2,3]]"]
FROM_ZERO = str.maketrans("12345", ZERO)
LISTS = each("[{}]", between=", ")

READ = {
    "pandas print": "   0  1  2  3  4\n" + each("{i}  {}", "  ", ZERO, first=0),
    "pandas print from 1": "   0  1  2  3  4\n" + each("{i}  {}", "  ", first=0),
    "pandas named index": "    a  b  c  d  e\nid\n" + each("{i}  {}", "  "),
    "pandas with its size": "  0 1 2 3 4\n" + each("{i} {}", " ") + "\n\n[4 rows x 5 columns]",
    "pandas saved twice": ",Unnamed: 0,a,b,c,d,e\n" + each("{i},{i},{}", first=0),
    "pandas blank headings": "".join(f",Unnamed: {column}" for column in range(5))
    + "\n"
    + each("{i},{}", first=0),
    "two headers": "Day,Mon,Tue,Wed,Thu,Fri\nSubject,1,2,3,4,5\n" + each("S{i},{}"),
    "two headers, underlined": "a,b,c,d,e,\n1,2,3,4,5\n---------\n" + CSV,
    "a title that names the symbols": "Orders of 1 2 3 4 5\n,1,2,3,4,5\n" + each("{i},{}"),
    "an unusual heading over an index": "Team,0,1,2,3,4\n" + each("{i},{}"),
    "pandas labels": "  0 1 2 3 4\n" + each("{name} {}", " ", ZERO),
    "pandas labels, csv": ",0,1,2,3,4\n" + each("{name},{}", ",", ZERO),
    "pandas header over words from 1": "0,1,2,3,4\n" + CSV,
    "pandas series of lists": each("{i}    [{}]", ", ", first=0) + "\ndtype: object",
    "pandas column of lists": "id,word\n" + each('{i},"[{}]"', ", "),
    "pandas column of tuples": "id,word\n" + each('{i},"({})"', ", "),
    "pandas markdown": "|    | 0 | 1 | 2 | 3 | 4 |\n|---:|--:|--:|--:|--:|--:|\n"
    + each("| {i} | {} |", " | ", ZERO, first=0),
    "pandas records": str([dict(zip("abcde", w, strict=True)) for w in WORDS]).replace("'", '"'),
    "pandas split": f'{{"columns":[0,1,2,3,4],"index":[0,1,2,3],"data":{WORDS}}}',
    "pandas latex": "\\begin{tabular}{lrrrrr}\n\\toprule\n & 0 & 1 & 2 & 3 & 4 \\\\\n\\midrule\n"
    + each("{i} & {} \\\\", " & ", ZERO, first=0)
    + "\n\\bottomrule\n\\end{tabular}",
    "polars": "shape: (4, 5)\n┌───┬───┐\n│ a ┆ b ┆ c ┆ d ┆ e │\n│ --- ┆ --- │\n"
    "│ i64 ┆ i64 ┆ i64 ┆ i64 ┆ i64 │\n╞═══╪═══╡\n" + each("│ {} │", " ┆ ") + "\n└───┴───┘",
    "sqlite": "+---+---+\n| 1 | 2 | 3 | 4 | 5 |\n+---+---+\n" + each("| {} |", " | ") + "\n+---+",
    "numpy arrays": "[" + each("array([{}], dtype=uint8)", ", ", between=", ") + "]",
    "numpy scalars": each("({})", ", ", [f"np.int64({s})" for s in ZERO]),
    "numpy floats": "[" + each("[{}.]", ". ", between="\n ") + "]",
    "numpy names": "[" + each("['{}']", "' '", TREES, "\n ") + "]",
    "python names": "[" + each("('{}')", "', '", TREES, ", ") + "]",
    "python dict": "{" + each("{i}: [{}]", between=", ") + "}",
    "python session": f">>> print(code)\n[{LISTS}]\n>>> ",
    "torch": f"tensor([{LISTS}])",
    "jupyter": f"Out[3]: [{LISTS}]",
    "yaml": "words:\n" + each("  - [{}]"),
    "R vectors": each("[1] {}", " "),
    "R list": each("[[{i}]]\n[1] {}\n", " "),
    "R named list": each("${name}\n[1] {}\n", " "),
    "R wrapped vectors": "\n".join("[1] {} {} {}\n[4] {} {}".format(*word) for word in WORDS),
    "R letters": each('[1] "{}"', '" "', "abcde"),
    "R strings": "[1] " + each('"{}"', "", between=" "),
    "R source": "rbind(" + each("c({}L)", "L, ", between=",\n") + ")",
    "R by rows": f"matrix(c({each(between=',')}), nrow = 4, byrow = TRUE)",
    "R frame": "  X1 X2 X3 X4 X5\n" + each("{i}  {}", "  "),
    "R tibble": "# A tibble: 4 × 5\n V1 V2 V3 V4 V5\n <int> <int> <int> <int> <int>\n"
    + each("{i} {}", " "),
    "R data.table": "   V1 V2 V3 V4 V5\n" + each("{i}: {}", " "),
    "MATLAB display": ">> P\n\nP =\n\n  4×5 uint8 matrix\n\n" + each("   {}", "   ") + "\n\n>> ",
    "MATLAB lines": "P = [" + each("{}", " ", between="\n  ") + "];",
    "MATLAB continued": "P = [ ...\n" + each("{}; ...", ", ") + "\n]; % four words",
    "MATLAB mat2str": "[" + each("{}", " ", between=";") + "]",
    "Julia": "4×5 Matrix{Int64}:\n" + each(" {}", "  "),
    "Julia vectors": "4-element Vector{Vector{Int64}}:\n" + each(" [{}]", ", "),
    "GAP": "gap> words;\n[ " + ", ".join(CYCLES) + " ]\ngap> ",
    "GAP PermList": "[" + each("PermList([{}])", between=", ") + "]",
    "Magma": "{@\n" + ",\n".join(CYCLES) + "\n@}",
    "SymPy": ", ".join(f"Permutation{c}" for c in CYCLES).translate(FROM_ZERO),
    "SymPy lines": "\n".join(f"Permutation{c}" for c in CYCLES).translate(FROM_ZERO),
    "SymPy arrays": each("Permutation([{}])", ", ", ZERO),
    "SymPy lists": "\n".join(f"Permutation({c})" for c in CYCLE_LISTS).translate(FROM_ZERO),
    "SymPy matrix": f"Matrix([\n{LISTS}])",
    "Mathematica": "Out[1]= {" + each("{{{}}}", ", ", between=", ") + "} (* four *)",
    "Mathematica cycles": ",\n".join(
        f"Cycles[{c.replace('[', '{').replace(']', '}')}]" for c in CYCLE_LISTS
    ),
    "Maple cycles": "{" + ", ".join(f"Perm({c})" for c in CYCLE_LISTS) + "}",
    "Maple lists": each("Perm([{}])"),
    "Maple matrix": f"Matrix(4, 5, [{LISTS}])",
    "Sage strings": "\n".join(f"Permutation('{c}')" for c in CYCLES),
    "Sage tuples": "[" + ", ".join(f"[{c.replace(')(', '),(')}]" for c in CYCLES) + "]",
    "Sage matrix": each("[{}]", " "),
    "Sage source": f"matrix(ZZ, [{LISTS}])",
    "LaTeX matrix": "$\\left(\\begin{array}{ccccc}"
    + each("{}", "&", between="\\\\")
    + "\\end{array}\\right)$",
    "LaTeX grid": "\\begin{table}[h]\\centering\n\\begin{tabular}{|c|c|}\\hline\n"
    + each("{} \\\\ \\hline", " & ")
    + "\n\\end{tabular}\n\\caption{A code of length 5}\\label{tab:code}\n\\end{table}",
    "LaTeX header": " & 1 & 2 & 3 & 4 & 5 \\\\ \\hline\n" + each("$\\pi_{i}$ & {} \\\\", " & "),
    "LaTeX bold": each("\\textbf{{{}}} \\\\", "} & \\textbf{"),
    "LaTeX set": "\\{" + each("({})", between=", ") + "\\}",
    "LaTeX two-line": each("\\begin{{pmatrix}} 1&2&3&4&5 \\\\ {} \\end{{pmatrix}}", "&"),
    "Markdown letters": "|A|B|C|D|E|\n|-|-|-|-|-|\n" + each("|{}|", "|", "ABCDE"),
    "Markdown, a word on top": each("|{}|", "|").replace("\n", "\n|--|--|\n", 1),
    "Markdown, bold": "| **1** | **2** | **3** | **4** | **5** |\n|--|--|\n" + each("|{}|", "|"),
    "Markdown list": "# Words\n\n" + each("- `{}`", " "),
    "Markdown fence": f"```\n{CSV}\n```",
    "header over names": "Participant,1,2,3,4,5\n" + each("{name},{}"),
    "header over full names": "Subject ID,1,2,3,4,5\n" + each("{full},{}"),
    "header over a series": "Proband,1,2,3,4,5\n" + each("P0{i},{}"),
    "header with a note": "Subject,1,2,3,4,5,note\n" + each("S{i},{},fine"),
    "header over strings": "Subject,Order\n" + each("S{i},{}", "", "ABCDE"),
    "a constant label": each("found: {}", " "),
    "an index with gaps": "n,a,b,c,d,e\n" + each("{i}0,{}"),
    "names": each(symbols=TREES),
    "names after an index": "id;p1;p2;p3;p4;p5\n" + each("{i};{}", ";", TREES),
    "names with spaces": each(symbols=[f"Drug {s}" for s in "ABCDE"]),
    "numbered names": each(sep=" ", symbols=["T1", "T2", "T9", "T10", "T11"]),
    "names and notes": each("{},seen by {name}", symbols=TREES),
    "names, labels and notes": "who,a,b,c,d,e,note\n" + each("S{i},{},n{i}", symbols=TREES),
    "names and a headed note": "p1,p2,p3,p4,p5,note\n" + each("{},ok", symbols=TREES),
    "letters over letters": "Subject,A,B,C,D,E\n" + each("S{i},{}", symbols="ABCDE"),
    "Roman numerals": each(sep=" ", symbols=["I", "II", "III", "IV", "V"]),
    "angle brackets": each("<{}>"),
    "numbers in brackets": each("[{i}] {}", first=0),
    "labelled letters": each("Word {i}: {}", ", ", "abcde") + "\nTotal: 4",
    "calls": each("code.append([{}])"),
    "mixed names": each(symbols=["9", "10", "J", "K", "Q"]),
    "Greek letters": each(sep=" ", symbols="αβγδε"),
    "suits": each(sep=" ", symbols="★♠♣♥♦"),
    "channels": each(symbols=[36, 40, 44, 48, 149]),
    "channels after an index": each("{i},{}", symbols=[36, 40, 44, 48, 149]),
    "channels in tuples": each("({})", symbols=[36, 40, 44, 48, 149]),
    "frequencies": each(sep="\t", symbols=[2.402, 2.41, 2.426, 2.45, 2.48]),
    "signed": each(sep=" ", symbols=[-2, -1, 0, 1, 2]),
    "other letters in strings": each(sep="", symbols="KLMNP"),
    **{f"separator {sep!r}": each(sep=sep) for sep in [*"-:/._+~>*", " -> ", " - ", "→", " < "]},
    "dashes after labels": each("S{i},{}", "-"),
    "names with dashes": each(sep="-", symbols=TREES),
    "names with arrows": each(sep=" > ", symbols=TREES),
    "strings in a line": each(sep="", between=" "),
    "strings from 0 in a list": "[" + each("{}", "", ZERO, ", ") + "]",
    "two words a line": each("{}", " ").replace("\n", " | ", 1),
    "words in one line": each("{}", between="; "),
    "dashed words in one line": each(sep="-", between=", "),
    "a flat C array": "int t[20] = {" + each(between=", ") + "};",
    "Java": f"int[][] t = new int[][]{{{each('{{{}}}', between=', ')}}};",
    **{f"count {head}": f"{head}\n{CSV}" for head in ["4", "4 5", "5 4", "5,4,5"]},
    "count over lists": "4\n" + each("[{}]"),
    "notes": each("{},looks good to {name}"),
    "one note": CSV + ",checked twice",
    "scores": each("{},0.{i}5"),
    "headed whole scores": "p1,p2,p3,p4,p5,score\n" + each("{},{i}"),
    "notes after strings": each("{} ok", ""),
    "a note in brackets": each("{} (new)", " "),
    "a log": f"Searching...\nn = 5, d = 5, symbols 1..5\n{CSV}\n4 words found in 0.3 s\nDone.",
    "a comment with dots": f"# over {{1, ..., 5}}, fixed points omitted\n{CSV}",
}

MISSING = [
    *[
        "..",
        "...",
        "…",
        "⋮",
        ". . .",
        ".....",
        ":",
        "\\vdots",
        "..,..,..,..,..",
        "[...]",
        "<<116>>",
    ],
    *["# ...", "# ℹ 110 more rows", "# ... with 110 more rows", "// 3 rows omitted", "etc."],
    *["(116 rows omitted)", "... and 116 others", "[output truncated]", "and so on", "<snip>"],
    *["only showing top 4 rows", " [ reached 'max' / getOption(\"max.print\") -- omitted 6 rows ]"],
]
DAMAGED = ["3,NA,NA", "NA", "NA,NA,NA,NA,NA", "?,?,?,?,?", "-,-,-,-,-", "3,oops", "#N/A", "3,,,,"]

REFUSED = {
    f"Inverse([{LISTS}])": "'Inverse'",
    f"Transpose[{{{each('{{{}}}', between=',')}}}]": "'Transpose'",
    "cbind(" + each("c({})", between=",") + ")": "'cbind'",
    each("Zyklus({})"): "'Zyklus'",
    "[Foo(1,2)(3,4), Foo(1,3)(2,4)]": "'Foo'",
    "[(1,2)(3,4), Foo(1,3), (1,4)(2,3)]": "'Foo'",
    "Cyc(1,2,3)\nCyc(1,3,2)": "'Cyc'",
    "DihedralGroup(4)": "'DihedralGroup'",
    "1,2,3,4,5,5\n" + CSV: "Line 1",
    "[0,1,2,3,4]\n" + each("[{}]"): "Line 1",
    "Inverse(PermList([2,3,1]))": "'Inverse'",
    "NormalClosure(G, Group((1,2,3)))": "'NormalClosure'",
    "Group((1,2,3)), Group((1,2))": "second group",
    "G := Group((1,2,3));\n[ (), (1,2,3), (1,3,2) ]": "other permutations",
    "[(1,2,3)^-1, (1,2)(3,4)]": r"applies '\^'",
    "P = [1 2 3; 3 1 2; 2 3 1]';": "applies",
    f"np.array([{LISTS}]).T": r"applies '\.T'",
    "matrix(c(1,2,3,3,1,2,2,3,1), nrow = 3)": "by columns",
    " Columns 1 through 3\n\n 1 2 3\n 2 1 3\n\n Column 4\n\n 4\n 4\n": "wrapped",
    "   0  1  ...  8\n0  2  7  ...  1\n1  7  2  ...  1\n": "missing",
    "1: 1 2 3\n2: 2 3 1\n---\n119: 3 1 2\n120: 3 2 1": "rows are missing",
    f"array([{LISTS}, ..., [1,2,3,4,5]], shape=(120, 5))": "rows are missing",
    f"[{LISTS}, None]": "not a whole word",
    "12344 12354\n23455 34512\n45122 51234": "first column",
    "12345 12354\n23451 3451\n45123 51234": "Line 2",
    "213 12354\n321 34512\n132 51234": "first column",
    "3,1,2,3\n1,2,3,1\n3,3,1,2\n2,3,2,1": "first column.*--index",
    "0,1,2,2\n1,0,2,2\n2,0,1,1": "Line 1 .*--columns 1-3",
    each("{},ok", symbols=TREES): "ambiguous.*--columns 1-5",
    each("S{i},{}") + "\nS5,,,,,": "Line 5",
    each("S{i},{}") + "\nS5,absent": "Line 5",
    each(symbols=TREES) + "\nelm,oak,ahs,yew,fir": "Line 5 .*'ahs'",
    "elm,oak,ahs,yew,fir\n" + each(symbols=TREES): "Line 1 .*'ahs'",
    "elm,NA,NA\n" + each(symbols=TREES): "Line 1",
    each(symbols=TREES) + "\nsee the notes of May 5,oak,ash,yew,fir": "Line 5",
    each("{i} {}", " ") + "\n[120 rows x 5 columns]": "rows are missing",
    "Permutation(0, 1)*Permutation(1, 2)": "applies",
    "Permutation([2,3,1]).inverse()": "applies '.inverse'",
    "InversePermutation /@ {{2,3,1},{1,2,3}}": "applies",
    f"{CSV}\nthree,4,five": "Line 5",
    "3,oops\n" + CSV: "Line 1",
    f"9 5\n{CSV}": "Nor does it count the 4 words.*--skip 1",
    f"5 5\n{CSV}": "Nor does it count",
    "{0: 2, 1: 0, 2: 1}\n{0: 1, 1: 2, 2: 0}": ".",
}

A4 = {
    "GAP": "gap> G;\nGroup([ (1,2,3), (2,3,4) ])",
    "GAP source": "G := Group((1,2,3),\n  (1,2)(3,4));;",
    "SymPy": "PermutationGroup([\n    (3)(0 1 2),\n    (1 2 3)])",
    "SymPy source": "PermutationGroup(Permutation(0, 1, 2, size=4), Permutation(1, 2, 3))",
    "SymPy arrays": "PermutationGroup([Permutation([1, 2, 0, 3]), Permutation([0, 2, 3, 1])])",
    "Sage": "Permutation Group with generators [(2,3,4), (1,2,3)]",
    "Sage subgroup": "Subgroup generated by [(2,3,4), (1,2,3)] of (Symmetric group of order 4!)",
    "Sage source": "PermutationGroup([[(1,2),(3,4)], [(1,2,3)]])",
    "Sage strings": "PermutationGroup(['(1,2)(3,4)', '(1,2,3)'])",
    "Mathematica": "PermutationGroup[{Cycles[{{1, 2, 3}}], Cycles[{{2, 3, 4}}]}]",
    "Maple": "PermutationGroup({[[1, 2], [3, 4]], [[1, 2, 3]]})",
    "Magma": "Permutation group G acting on a set of cardinality 4\nOrder = 12 = 2^2 * 3\n"
    "    (1, 2)(3, 4)\n    (1, 2, 3)",
    "Magma source": "G := PermutationGroup< 4 | (1,2,3), (2,3,4) >;",
    "Magma subgroup": "H := sub< Sym(4) | (1,2,3), (2,3,4) >;",
    "textbook": "G = ⟨(1 2 3), (2 3 4)⟩",
    "LaTeX": "$\\langle (1\\,2\\,3), (2\\,3\\,4) \\rangle$",
}


@pytest.mark.parametrize("kind", READ)
def test_each_printout_gives_the_words(read, kind):
    assert read(READ[kind]).code.words.tolist() == WORDS


def test_a_second_header_that_may_be_a_word_is_kept_with_a_warning(read):
    reading = read("Day,Mon,Tue,Wed,Thu,Fri\nTeam,1,2,3,4,5\n" + each("T{i},{}"))
    assert reading.code.words[1:].tolist() == WORDS
    assert "--skip 2" in reading.doubts[0]


@pytest.mark.parametrize("mark", MISSING)
def test_a_mark_that_rows_are_missing_stops_the_reading(read, mark):
    for text in (CSV, each("[{}]"), each("{i} {}", " "), each(sep=""), "\n".join(CYCLES)):
        for shortened in (f"{text}\n{mark}\n", text.replace("\n", f"\n{mark}\n", 1)):
            with pytest.raises(InputError, match=r"rows are missing(?!.*--)"):
                read(shortened)


@pytest.mark.parametrize("row", DAMAGED)
def test_a_damaged_row_is_no_title(read, row):
    for form in ("{}", "[{}]"):
        text, damaged = each(form), form.format(row)
        for whole in (f"{text}\n{damaged}", text.replace("\n", f"\n{damaged}\n", 1)):
            with pytest.raises(InputError, match=r"Line [25] "):
                read(whole)


@pytest.mark.parametrize("text", REFUSED, ids=lambda text: repr(text[:30]))
def test_a_refusal_names_the_cause(read, text):
    with pytest.raises(InputError, match=REFUSED[text]):
        read(text)


@pytest.mark.parametrize("kind", A4)
def test_a_group_is_read_as_all_its_elements(read, kind):
    from sympy.combinatorics import AlternatingGroup

    code = read(A4[kind]).code
    assert sorted(code.words.tolist()) == sorted(g.array_form for g in AlternatingGroup(4).elements)
    assert code.symmetry.expand().tolist() == code.words.tolist()
