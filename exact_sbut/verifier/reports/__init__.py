"""A verification as text, as JSON data and as mathematics in a notebook."""
