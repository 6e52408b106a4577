"""The design load cases (DLC) of a turbine class or a site, and the fatigue of a whole life."""
