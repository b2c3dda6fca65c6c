"""Scenes and charts drawn as TikZ, or by Matplotlib, which only the `mpl_` modules import."""
