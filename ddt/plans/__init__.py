"""A schedule as a plan for people: its movements, their table, GeoJSON and page, and what all maps share."""
