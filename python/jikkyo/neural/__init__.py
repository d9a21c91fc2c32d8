"""Pretrained networks. Only this package needs the `neural` extra; see `extra.require`."""
