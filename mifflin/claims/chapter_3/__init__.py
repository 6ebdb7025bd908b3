"""The claims of Chapter III: conjugate directions, DFP, Table I, and the conclusions."""
