"""From bytes to text, and from text to rows, cells or JSON: what every kind of file shares."""
