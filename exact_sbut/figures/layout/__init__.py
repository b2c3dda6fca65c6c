"""Where things go: shapes and text in a scene. It knows no result and no file format."""
