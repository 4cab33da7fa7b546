"""What the formulations are stated on."""
