"""The method `paper`: situation-based recognition as Sako et al. (2007) published it."""
