"""The passes from features to lattices that recipes and commands share."""
