WRONG = {
    "08.1": lambda similarity: similarity.argmax(axis=1),
    "08.2": lambda confidence, right: abs(confidence.mean() - right.mean()),
    "08.3": lambda taught, untaught, cost: (taught.mean() + untaught.mean()) / 2,
}
