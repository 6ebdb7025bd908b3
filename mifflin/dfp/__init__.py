"""Chapter III of Robison (1977): the method of Davidon, Fletcher and Powell."""
