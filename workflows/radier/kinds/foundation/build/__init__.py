"""The parts of the solver's model, each from its sections: plan, piles and ground."""
