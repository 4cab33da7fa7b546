"""The structure of an instance."""
