"""The Studies tab: start a study, follow it, browse its results and replay a run."""
