"""Files of networks and of clusters. `formats` tells which kind a network file is."""
