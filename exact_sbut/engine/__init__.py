"""Finding a form. Nothing found here is trusted: every claim passes through the checker's own tests."""
