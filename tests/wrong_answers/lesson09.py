from difflib import get_close_matches
from itertools import pairwise

WRONG = {
    "09.1": lambda spans, gap: 1 + sum(b[0] - a[0] > gap for a, b in pairwise(spans)),
    "09.2": lambda mask, length: mask & (mask.sum(axis=1, keepdims=True) < length),
    "09.3": lambda word, listed: get_close_matches(word, listed, n=1, cutoff=0)[0],
}
