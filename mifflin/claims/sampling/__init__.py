"""Evidence from generated inputs, for the claims that are tested and not proved.

Start at `samples`, which makes seeded matrices and quadratics in exact arithmetic. `convex` runs
the method on strongly convex functions in high precision. `properties` runs a property of the
acceptance suite on the package's own code.
"""
