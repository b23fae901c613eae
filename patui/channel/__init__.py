"""Using a code: bytes to words and back, and what a power line or flash memory does to them."""
