"""From labelled samples to waves and beats."""
