"""OpenFAST's input files."""
