"""Finding symmetries, and having SCIP handle them in a way that can be certified."""
