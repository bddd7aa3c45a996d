"""What is published, open to all: /circulars/."""
