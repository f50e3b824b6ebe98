"""What is counted in a result against its reference, and the figures that follow."""
