"""What a user can do, written once. The commands and the app only gather input and show results."""
