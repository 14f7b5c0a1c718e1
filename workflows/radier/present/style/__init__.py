"""The house style of numbers, terms and figures, for every kind of study to use."""
