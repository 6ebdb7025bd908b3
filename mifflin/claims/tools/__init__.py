"""What the evidence is made with: symbols, exact samples, races on test problems, and wording."""
