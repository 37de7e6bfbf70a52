"""Learning from a few examples: episodes, the classifier, and saved alphabets."""
