"""The one table parser, from lines of text or a workbook to named columns with units."""
