"""Whether the two programs do what the text says."""
