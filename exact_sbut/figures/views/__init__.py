"""What is shown of each result, and what gives way when the page is too small."""
