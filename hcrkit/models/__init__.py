"""One file a model, with the training loop and the shipped weights that they share."""
