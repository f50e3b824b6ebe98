"""MATLAB files, which changed their format altogether with version 7.3."""
