"""Soil models. Each supplies the blocks of one symmetric flexibility matrix."""
