"""What a code is, and how its distance is verified."""
