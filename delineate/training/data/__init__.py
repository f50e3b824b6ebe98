"""What the labeler learns from: labelled strips, their augmentation, and batches."""
