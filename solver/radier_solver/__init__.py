"""Radier's mechanics: arrays in, frozen results out. Internal; scripts import `radier`.

Units are kN, m and kPa. Settlement, depth and vertical load are positive downward.
"""
