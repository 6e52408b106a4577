"""Peak loads by random vibration, for earthquakes and storms. Nothing here steps through time."""
