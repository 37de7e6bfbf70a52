"""A plausible wrong answer to each exercise: `WRONG = {number: function}`, one file a lesson."""
