"""Replace the file references of a case with their content, so that a study reads no file."""
