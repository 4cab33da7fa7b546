"""Hunting for a wrong answer on small instances, and shrinking what is found."""
