"""The parts of the prover in which a mistake could lose a proof, but never make a false one."""
