"""What is known without searching: bounds, constructions, the catalogue, and picking by size."""
