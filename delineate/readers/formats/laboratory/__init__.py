"""The files of laboratory amplifiers and scanners."""
