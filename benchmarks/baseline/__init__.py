"""Python that GridCV is measured against: `reference` for speed, `trees` and `heads` for accuracy."""
