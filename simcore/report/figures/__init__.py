"""The plots of each kind of result. Its `Study` record names the function that yields them."""
