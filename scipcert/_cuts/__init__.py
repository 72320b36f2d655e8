"""Cuts: from the floating-point rows of SCIP's separators to exact rows with proofs."""
