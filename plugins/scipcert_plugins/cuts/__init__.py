"""Separation: SCIP's own cuts at the root, and Gomory cuts that come with their derivation."""
