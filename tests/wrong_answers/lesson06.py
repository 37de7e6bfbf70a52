def without_the_hinge(left, right, same, margin=1.0):
    distance = (left - right).norm(dim=1)
    return (same * distance**2 + (1 - same) * (margin - distance) ** 2).mean()


WRONG = {
    "06.1": lambda c, d: (c * d * (d - 1), c * (c - 1) * d * d),
    "06.2": without_the_hinge,
    "06.3": lambda logits: logits.max(axis=2).argmax(axis=1),
}
