"""Scoring on NumPy alone. docs/internals/serving.md says how its modules fit together."""
