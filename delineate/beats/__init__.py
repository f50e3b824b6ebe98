"""Waves grouped into beats, and what is measured on them."""
