"""Run many cases of one study, on threads or on a Dask cluster."""
