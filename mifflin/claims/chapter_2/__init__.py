"""The claims of Chapter II: the steps, the Cholesky procedure, and convergence."""
