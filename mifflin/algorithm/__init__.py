"""Chapter II of Robison (1977): a function for each step, and one loop that joins them."""
