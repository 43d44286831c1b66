"""Diagrams as plain shapes, and those as SVG, PNG or PDF."""
