"""A turbine maker's loads, in the layouts that makers use. docs/load-tables.md gives the rules.

`blocks` parts a file into blocks under their headers and captions, `rows` makes one list of rows of them, and
`extremes` or `fatigue` turns those into the tables of a case. Every line becomes a row, a caption or a refusal.
"""
