"""The commands. They call the public API as `simcore.NAME`, which imports it only then."""
