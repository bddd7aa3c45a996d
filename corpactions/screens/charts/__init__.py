"""Charts as coordinates, which the templates draw as SVG."""
