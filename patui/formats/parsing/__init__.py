"""The steps of the reader.

1. Bytes: `unpacking` opens archives and arrays, and `decoding` makes text of the rest.
2. Tokens: `tokens` blanks comments and spells each tool's habits plainly, as `objects` does JSON's.
3. Table: `table` cuts the text into rows, by lines or by `brackets`. `cycles` reads their notation.
4. Columns: `columns` decides, by a vote of the first rows, which cells hold a word.
5. Alphabet: `words` goes through the rows, which `parser` spells in the `alphabet`. `titles` skips
   or refuses the others.

Every line keeps its number throughout. `findings` gathers what was assumed and skipped, and after
a refusal `advice` tries the options.
"""
