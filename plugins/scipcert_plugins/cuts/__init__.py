"""Separation: SCIP's own cuts at the root, and split cuts that come with their derivation."""
