"""The delineator of Tutuko et al. (2022), as published, and its two ablations."""
