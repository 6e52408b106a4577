"""The checks of the soil, and of the bars in a pedestal."""
