"""What the reader and the writer of one file format both need to know."""
