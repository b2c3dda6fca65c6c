"""Numbers, matrices and users' text in TeX, for documents, figures and notebooks. It knows no result."""
