"""The steps that turn the bytes of a file into words (permutations), whatever its layout.

1. `unpacking` opens archives, workbooks and NumPy arrays, and decodes anything else as text.
2. `objects` finds the table inside JSON. `cleaning` blanks the comments, and rewrites the syntax
   of tools such as R and LaTeX as plain text.
3. `table` cuts the text into rows: one for each line, or with `brackets` one for each bracketed
   list. `triples` gathers rows that are written a symbol at a time. A text in cycle notation goes
   to `cycles` instead, which finishes the job.
4. `columns` splits the first rows into cells (the entries of a row), and decides from them which
   cells hold the word and which `alphabet` of symbols it uses.
5. `words` goes through the rows, and `row_parser` turns each into a word. If a row is not a word,
   `titles` decides whether to skip it or to refuse the file.

Every line keeps its number throughout, so that a message can point to it. `tokens` recognises the
kinds of cell, `options` holds what the user has said about the file, and `findings` records what
was assumed and skipped.
"""
