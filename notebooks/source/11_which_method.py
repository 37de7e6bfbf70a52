# %% [markdown]
# # 11. Given this many examples, what should I use?
#
# **You will learn** how to compare methods fairly; how the best one changes with the number of
# examples; and how to enter a method of your own.
#
# **You need** lessons 02 to 08, or at least their recaps. **Time:** 45 minutes.
#
# **The papers:** all five. Each reports a high score on its own data, and none tests the others.

# %% tags=["setup"]
from hcrkit.course import check, claim, setup

setup()

# %% [markdown]
# ## Why the papers' numbers cannot be ranked
# One claims 95% on ten Kannada digits with 4 examples of each. Another claims 98% on 36 Devanagari
# letters with 1,700 of each. A third claims 93% on ten classes with one. The scripts, the classes and
# the examples all differ, so the figures say nothing about which method is better.
#
# A fair contest gives every method the same examples and the same test glyphs. Here are our nine
# entrants. Each is a scikit-learn **pipeline**: features first, then something that learns.
#
# | Method | Lesson | Features | What learns from the examples |
# |---|---|---|---|
# | pixels | 00 | 16 by 16 pixels | nearest neighbour |
# | angles | 03 | 16 distances from the centre | nearest neighbour |
# | zone curves | 04 | a curve fitted in each zone | support vector machine |
# | HOG | 04 | the directions of edges | support vector machine |
# | small network | 02 | 16 by 16 pixels | 25 hidden units, an output a class |
# | CNN | 05 | learnt from the examples | our own CNN, at half width |
# | Siamese, triplet | 06, 07 | **pretrained**: learnt earlier, on Omniglot | nearest prototype |
# | encoder | 08 | pretrained, on Omniglot | nearest prototype |
#
# We start with a small contest of our own, on Kannada digits. Which of these look alike to you?

# %%
import matplotlib.pyplot as plt
import numpy as np
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from hcrkit import plots
from hcrkit.experiments import comparison, recorded

pool, test = comparison.pool_and_test("Kannada")
test = test.per_class(15)
few = pool.take(comparison.draws(pool, 2)[0].reshape(10, 2).T.ravel())
plots.show_glyphs(few.images, few.names, pool.tag("Two examples of each digit"))

# %% [markdown]
# Several differ only in a loop or a tail, so in real handwriting this is no easy ten. Synthetic digits
# all copy one font and are far easier: offline, expect scores near 100%, and trust the recorded
# contest.
#
# ## A contest in a few lines
# With few examples, *which* ones you happened to get matters. So we draw them five times, and every
# method gets the same five draws. The interval allows for luck in both the examples and the test.


# %%
def outcomes(method, shots):
    """Right or wrong, for each draw of examples (rows) and each test glyph (columns)."""
    rows = []
    for chosen in comparison.draws(pool, shots):
        model = clone(method).fit(pool.images[chosen], pool.labels[chosen])
        rows.append(model.predict(test.images) == test.labels)
    return np.array(rows)


methods = comparison.methods()
right = {
    name: outcomes(methods[name], 1) for name in ["pixels", "angles", "HOG", "triplet", "encoder"]
}
live = {name: comparison.joint_score(rows) for name, rows in right.items()}
plots.score_bars(live, pool.tag("Kannada digits, one example of each"))

# %%
claim(
    "with one example, the encoder beats pixels",
    live["encoder"].accuracy > live["pixels"].accuracy + 0.1,
)

# %% [markdown]
# With one example, a pretrained network starts far ahead of raw pixels: it brings what it learnt from
# other alphabets.
#
# ### Exercise 1: a paired comparison
# Two intervals can overlap although one method is clearly better, because both took the *same* test.
# Glyphs that both got right, or both got wrong, say nothing. Count the others.


# %%
def wins_and_losses(first, second):
    """For two arrays of True and False: how often only `first` is right, and how often only `second`."""
    ### BEGIN SOLUTION
    return np.sum(first & ~second), np.sum(~first & second)
    ### END SOLUTION


# %%
check("11.1", wins_and_losses)

# %% [markdown]
# ## The whole contest
# We recorded all nine methods on six scripts of real handwriting, from one example a class up to as
# many as each set allows. Look for lines that cross, and for lines that go flat. Then show the times.

# %%
from hcrkit.widgets.league import League

result = recorded("comparison")
scores = result.table("scores")
League(scores)

# %% [markdown]
# A star marks a method with a head start. Omniglot's training alphabets include small Latin letters
# and Sanskrit, which is written in Devanagari. (They also include Grantha, a relative of Malayalam and
# Tamil, which we do not mark.)
#
# Here is one summary: accuracy averaged over the three scripts that have hundreds of examples a class.

# %%
large = scores.query("script in ['Kannada', 'Devanagari', 'Latin']")
sizes = large["examples"].where(large["examples"] <= 64, "all")
most = large["examples"] == large.groupby("script")["examples"].transform("max")
kept = large.assign(examples=sizes)[most | (large["examples"] <= 64)]
means = kept.pivot_table("accuracy", "method", "examples", sort=False)

figure, axes = plt.subplots(figsize=(6.5, 3.8))
axes.imshow(means, cmap="Blues", vmin=0.3, vmax=1.6, aspect="auto", interpolation="nearest")
for (row, column), value in np.ndenumerate(means):
    best = value == means.iloc[:, column].max()
    axes.text(
        column, row, f"{value:.0%}", ha="center", va="center", weight="bold" if best else None
    )
axes.set_xticks(range(means.shape[1]), means.columns)
axes.set_yticks(range(len(means)), means.index)
axes.set(xlabel="examples a class", title="Mean accuracy, recorded; the best is in bold")
plt.show()

# %% [markdown]
# With up to 16 examples the encoder leads. By 64 the CNN has caught it, and with all the data the CNN
# leads, with HOG close behind. The pretrained methods level off, because a class is only ever a mean.
#
# Averages hide things, so go back to the widget for two surprises. On Kannada with one example, the
# triplet network is ahead of our encoder, though within the intervals. And the small network twice
# falls to about the level of guessing on Latin. We left that in: settings that suited one data set are
# no promise on another.
#
# Here are the winners on each script.

# %%
result

# %% [markdown]
# ### Exercise 2: choose within a budget
# Accuracy is not all. A slow method may be useless on a phone, or for a million forms.


# %%
def best_within(rows, milliseconds):
    """The name of the most accurate method whose `predict_ms` is at most `milliseconds`, or None.

    `rows` is a list of dicts, such as {"method": "HOG", "accuracy": 0.9, "predict_ms": 0.6}.
    """
    ### BEGIN SOLUTION
    quick = [row for row in rows if row["predict_ms"] <= milliseconds]
    return max(quick, key=lambda row: row["accuracy"])["method"] if quick else None
    ### END SOLUTION


# %%
check("11.2", best_within)

# %% [markdown]
# ## Where they all fail
# Back to our own contest. These are the test glyphs that the five methods got wrong most often. Compare
# them with the examples at the top of the lesson.

# %%
share_right = np.concatenate(list(right.values())).mean(axis=0)
hardest = np.argsort(share_right)[:10]
titles = [f"{test.names[row]}: {share_right[row]:.0%}" for row in hardest]
plots.show_glyphs(
    test.images[hardest], titles, test.tag("The hardest glyphs, and how often they were read")
)

# %% [markdown]
# A share near 40% means that about two of the five methods read the glyph. A share near zero means that
# very different methods all fail, so the trouble is in the glyph: it is unlike the few examples that
# they were given. More examples help there, and a cleverer method may not.
#
# ## Enter your own
# Any scikit-learn estimator that takes a list of images can enter. This one joins lesson 08's
# embedding to a classifier that, unlike a prototype, can learn which of its numbers matter. Change
# `mine` and `SHOTS`, and run the cell again. On real data, these are the recorded contest's examples.

# %%
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import FunctionTransformer

from hcrkit import FewShotClassifier
from hcrkit.features import HogFeatures

mine = make_pipeline(FunctionTransformer(FewShotClassifier().embed), LogisticRegression(C=100))
SHOTS = 4

entrants = {"mine": mine, "HOG": methods["HOG"]}
table = {name: comparison.joint_score(outcomes(method, SHOTS)) for name, method in entrants.items()}
plots.score_bars(table, pool.tag(f"Kannada digits, {SHOTS} examples of each"))

# %% [markdown]
# If you try twenty ideas against these test glyphs and report the best, it will look better than it
# is. Choose on glyphs from `pool`, and test once.
#
# ### Exercise 3: build an entrant
# Return an unfitted estimator of your own design. To pass, it must score 70% on ten synthetic letters,
# given five examples of each. Then enter it above.


# %%
def my_method():
    """An unfitted scikit-learn estimator that learns from a list of images and their labels."""
    ### BEGIN SOLUTION
    return make_pipeline(HogFeatures(), LogisticRegression(C=100, max_iter=500))
    ### END SOLUTION


# %%
check("11.3", my_method)

# %% [markdown]
# ## Advice
# | You have | Start with | Because |
# |---|---|---|
# | 1 to 16 examples a class | the encoder | It led on five scripts of six, with no training |
# | Dozens a class | the encoder, the CNN and HOG | The winner depends on the script |
# | Hundreds a class | the CNN | It led on all three, and answers far faster than the encoder |
# | No PyTorch | HOG with an SVM | It was the best of the hand-made features throughout |
#
# Before you change the method, collect more: going from one example to four helped every method on
# every script. All this holds for single, clean glyphs and untuned settings. For a page, see lesson 09.
#
# **Questions**
# 1. Why do the pretrained methods stop improving, while the CNN goes on?
# 2. Why is it unfair to compare a starred score with the others?
# 3. You have a weekend and one example of each letter. Should you tune a model, or collect more?
#
# That is the end of the course. Lesson 10 is the place to go back to, with a script of your own.
#
# **Reference.** Dietterich, *Approximate statistical tests for comparing supervised classification
# learning algorithms*, 1998.
