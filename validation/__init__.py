"""Predictions against published values and measured lives, for docs/theory/validation.md."""
