"""The XML files of hospital electrocardiographs."""
