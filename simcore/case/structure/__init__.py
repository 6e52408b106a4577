"""The tables that describe the turbine, its tower, its foundation and the soil."""
