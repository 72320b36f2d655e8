"""Proofs of cuts."""
