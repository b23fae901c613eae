"""The steps of the reader.

1. Bytes: `unpacking` opens archives and arrays, and decodes the rest as text.
2. Tokens: `tokens` blanks comments and spells each tool's habits plainly, as `objects` does JSON's.
3. Table: `table` cuts the text into rows, by lines or by `brackets`. `cycles` reads their notation.
4. Columns: `columns` decides, by a vote of the first rows, which cells hold a word.
5. Alphabet: `words` spells each row in the `alphabet`, or else skips or refuses it.

Every line keeps its number throughout, and `findings` gathers what was assumed and skipped.
"""
