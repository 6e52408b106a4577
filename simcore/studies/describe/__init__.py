"""Parts of a result that several studies share."""
