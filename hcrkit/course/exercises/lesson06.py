"""Checks for lesson 06."""

from typing import Any

import numpy as np

from hcrkit.course.checks import exercise, expect, expect_close


@exercise("06.1", hint="n things make n * (n - 1) // 2 pairs. Different pairs are all the rest.")
def count_pairs(answer: Any) -> None:
    expect_close(answer(2, 2), (2, 4), "for 2 classes of 2 drawings, the result")
    expect_close(answer(3, 4), (18, 48), "for 3 classes of 4 drawings, the result")


@exercise("06.2", hint="Multiply one cost by `same` and the other by `1 - same`, and use F.relu.")
def contrastive_loss(answer: Any) -> None:
    import torch

    left = torch.tensor([[0.3, 0.4], [0.0, 0.2], [3.0, 4.0]], requires_grad=True)
    right, same = torch.zeros(3, 2), torch.tensor([1.0, 0, 0])
    for rows, margin, wanted, what in (
        ([0], 1.0, 0.25, "a same pair 0.5 apart"),
        ([1], 1.0, 0.64, "a different pair 0.2 apart"),
        ([2], 1.0, 0.0, "a different pair beyond the margin"),
        ([0, 1], 2.0, 1.745, "the first two pairs with a margin of 2"),
    ):
        loss = answer(left[rows], right[rows], same[rows], margin)
        expect_close(loss, wanted, f"the loss of {what}")
    expect(
        getattr(loss, "requires_grad", False), "the loss must stay a torch tensor to be trained."
    )


@exercise("06.3", hint="One huge value drags a mean or a maximum with it. What does it not drag?")
def choose_class(answer: Any) -> None:
    for logits, wanted, story in (
        ([[-2, -1, -2], [2, 3, 2]], 1, "class 1 wins on every example"),
        ([[3, 2, 3], [-4, 30, -4]], 0, "class 1 has one freak high logit"),
        ([[0, 0, 0], [3, 3, -30]], 1, "class 1 has one freak low logit"),
    ):
        got = answer(np.array([logits], float))
        expect(np.shape(got) == (1,), "one query needs an array of one answer.")
        expect(got[0] == wanted, f"when {story}, {logits}, you should choose class {wanted}.")
