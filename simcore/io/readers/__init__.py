"""Replace the file references of a case with their content, so that a study reads no file.

Each module has `expand(data, folder)`, and `io.cases.resolve` lists them in order. `data` is the case as nested
dictionaries, not yet validated, and is changed in place. Expanding twice changes nothing.
Keys of the wrong type are left for validation.
"""
