# %% [markdown]
# # 04. How much does more data help, and how sure are we?
#
# **You will learn** to fit curves by least squares, to classify with a support vector machine, to draw a
# learning curve, to distrust a small test set, and to track down why a method disappoints.
#
# **You need** lessons 01 and 03. **Time:** 75 minutes.
#
# **The paper:** Kumar, Sharma and Jindal, *Size of Training Set Vis-à-vis Recognition Accuracy of
# Handwritten Character Recognition System*. As its training share grows from 50% to 99%, its accuracy
# climbs from 82.86% to 97.14%.

# %% tags=["setup"]
from hcrkit.course import check, claim, setup

setup()

# %% [markdown]
# ## Thirty-five letters
# The paper has 100 writers' copies of the 35 basic letters of Gurmukhi. They are not public, so we use
# Omniglot's 20. Each glyph is stretched to 100 by 100 and thinned to a skeleton, as in lesson 01. What do
# most of the letters have in common?

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.stats import binom
from sklearn.model_selection import ShuffleSplit, StratifiedShuffleSplit, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from hcrkit import datasets, plots
from hcrkit.evaluate import mean_score
from hcrkit.experiments import recorded
from hcrkit.features import HogFeatures, Pixels, ZoneCurves
from hcrkit.features.zones import fit_zones, skeleton, zone_edges
from hcrkit.widgets.curves import Curves, draw_curves

letters = datasets.load("omniglot", "Gurmukhi")
letters = letters.only(letters.class_names[:35])
skeletons = np.array([skeleton(image) for image in letters.images])
plots.show_glyphs(
    skeletons[::20], letters.class_names, letters.tag("One skeleton a letter"), 12, 0.75, vmax=0.5
)

# %% [markdown]
# Most hang from a bar, and many have an upright stroke at the right. Keep those uprights in mind.
#
# ## The simplest thing that could work
# Our baseline is nearest neighbour on 16 by 16 pixels. A **split** deals the glyphs at random into a
# training set and a test set. We hold out a fifth of each letter, and average over five splits. The
# splits share glyphs, so they agree more than fresh data would. The `overlap` argument (the test share
# over the training share) widens the interval to match.


# %%
def score(model, vectors):
    splits = StratifiedShuffleSplit(5, test_size=0.2, random_state=0)
    accuracies = cross_val_score(model, vectors, letters.labels, cv=splits)
    return mean_score(accuracies, overlap=0.2 / 0.8)


baseline = score(KNeighborsClassifier(1), Pixels(smooth=True).transform(letters.images))
print(letters.tag("Nearest neighbour on pixels"), baseline)

# %% [markdown]
# ## A curve in every zone
# The paper cuts the skeleton into 100 **zones** of 10 by 10 pixels. In each it fits a **parabola**,
# $y = a + bx + cx^2$, by **least squares**: it picks the $a$, $b$ and $c$ that make the sum of squared
# vertical misses smallest. Those **coefficients** are the features, 300 in all.
#
# The paper does not say where $x$ and $y$ start. We count from 1 at each zone's bottom left.


# %%
def parabolas(skeleton):
    features = np.zeros((10, 10, 3))  # an empty zone keeps its zeros
    for down in range(10):
        for across in range(10):
            zone = skeleton[10 * down : 10 * down + 10, 10 * across : 10 * across + 10]
            rows, cols = np.nonzero(zone)
            if len(rows):
                x, y = cols + 1, 10 - rows
                terms = np.column_stack([x**0, x, x**2])
                features[down, across] = np.linalg.lstsq(terms, y, rcond=None)[0]
    return features.ravel()


vectors = ZoneCurves().transform(letters.images)  # the same, but all zones at once and much faster

# %%
claim(
    "our parabolas are the package's",
    np.allclose([parabolas(one) for one in skeletons[::35]], vectors[::35], atol=1e-6),
)

# %% [markdown]
# The paper's second kind of feature is a **power curve**, $y = ax^b$, which gives 200 numbers. Below, the
# skeleton is grey and the fitted curves are blue. Where do they follow it, and where do they not?

# %%
figure, panels = plt.subplots(1, 2, figsize=(8, 4.3))
for axes, curve in zip(panels, ("parabola", "power"), strict=True):
    draw_curves(axes, skeletons[100], curve=curve, title=letters.tag(curve))
plt.show()

# %% [markdown]
# They follow level strokes well. But a curve has one $y$ for each $x$, so it cannot follow an upright
# stroke. With fewer than three different $x$, many parabolas fit equally well, and we take the one with
# the smallest coefficients. A steep stroke needs huge ones: any zone with one above 50 is hatched. Each
# curve is drawn across its whole zone, even where the ink stops.
#
# ### Exercise 1: fit a power curve
# Take logarithms, and $y = ax^b$ becomes the straight line $\log y = \log a + b \log x$.


# %%
def power_curve(x, y):
    """The a and b of y = a * x**b, by least squares on the logarithms."""
    ### BEGIN SOLUTION
    b, log_a = np.polyfit(np.log(x), np.log(y), 1)
    return np.exp(log_a), b
    ### END SOLUTION


# %%
check("04.1", power_curve)

# %% [markdown]
# ## Try it
# Draw a Z, then an N, then an O, and watch the hatched zones and the
# largest coefficient. Then move the slider. How few zones still show which letter it is?

# %%
Curves(letters)

# %% [markdown]
# ## Support vector machines
# A **support vector machine** (SVM) separates two classes by the boundary with the widest clear margin.
# Only the examples on the margin, inside it or on the wrong side, the **support vectors**, decide where
# it lies. `C` sets the price of an example on the wrong side. For 35 classes, one SVM is trained for
# each pair, and they vote.
#
# Its **kernel** says how alike two vectors are, and so which shapes the boundary can take. Here are the
# paper's three on a toy problem. Which can follow the bend?

# %%
from sklearn.datasets import make_moons

KERNELS = {"linear": "linear", "poly": "polynomial", "rbf": "radial basis function (RBF)"}
points, sides = make_moons(80, noise=0.15, random_state=0)
x, y = np.meshgrid(np.linspace(-1.5, 2.5, 60), np.linspace(-1, 1.5, 60))
figure, panels = plt.subplots(1, 3, figsize=(9, 2.7))
for axes, (kernel, name) in zip(panels, KERNELS.items(), strict=True):
    heights = SVC(kernel=kernel, C=10).fit(points, sides).decision_function(np.c_[x.flat, y.flat])
    axes.contour(x, y, heights.reshape(x.shape), [-1, 0, 1], colors="k", linestyles=[":", "-", ":"])
    axes.plot(*points[sides == 0].T, "o", *points[sides == 1].T, "^", ms=4)
    axes.set(title=name, xticks=[], yticks=[])
figure.suptitle("Boundaries and their margins, on synthetic points")
plt.show()

# %% [markdown]
# The linear boundary is straight, the polynomial one bends, and the RBF one goes where the points are. All
# three rest on distances or products of features, so a feature with large values counts for more.
#
# ## The paper's experiment
# The paper tries 11 splits, once each. Here is its best pairing, parabolas with a linear kernel, on the
# same 11, eight times each. Each dot is what one paper might have reported. Watch how far the dots spread.

# %%
products = vectors @ vectors.T  # the linear kernel of every pair, computed once to save time
percents = [50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 99]
runs = {}
for percent in percents:
    splits = ShuffleSplit(8, train_size=percent / 100, random_state=0)
    runs[percent] = cross_val_score(SVC(kernel="precomputed"), products, letters.labels, cv=splits)
    plt.plot(percent + np.linspace(-1, 1, 8), runs[percent], "o", color=plots.BLUE, ms=4)
plt.ylim(bottom=-0.02)
plt.gca().set(xticks=percents, xlabel="percent used for training", ylabel="accuracy of one split")
plots.as_percent(plt.gca().yaxis)
plt.title(letters.tag("Parabolas and a linear SVM"))
plt.show()

# %%
claim("splits at 99% disagree far more than splits at 50%", runs[99].std() > 3 * runs[50].std())

# %% [markdown]
# More training data helps a little. But every glyph added to the training
# set is taken from the test set, and at 99% only 7 are left, so the score is mostly luck.
#
# The paper's 97.14% is 34 right out of 35. Suppose its method was really right 90% of the time, about what
# it measured at 85% training. How often would 35 tests give 34 or more?

# %%
print(f"{binom.sf(33, 35, 0.9):.0%} of the time")

# %% [markdown]
# That is not rare, and the headline is the best of 66 cells in two tables.
#
# ### Exercise 2: how many tests are enough?
# With $n$ tests and an accuracy of $p$, a 95% interval reaches about $1.96\sqrt{p(1-p)/n}$ to each side.
# How many tests would it take to know an accuracy of 90% to within one point?


# %%
def tests_needed(accuracy, margin):
    """The smallest whole number of tests whose interval reaches no farther than `margin`."""
    ### BEGIN SOLUTION
    return int(np.ceil(1.96**2 * accuracy * (1 - accuracy) / margin**2))
    ### END SOLUTION


# %%
check("04.2", tests_needed)

# %% [markdown]
# ## The paper's tables and ours
# These are its two tables in full, beside ours, recorded on real data with 20 splits for each cell.

# %%
result = recorded("gurmukhi")
cells = result.table("paper")


def beside_the_paper(curve):
    rows = cells[cells.curve == curve]
    table = plots.score_table(rows, "percent", "kernel").add_suffix(", ours")
    claimed = rows.pivot_table("paper", "percent", "kernel").map("{:.2f}%".format)
    return table.join(claimed.add_suffix(", paper")).sort_index(axis=1).rename_axis(columns=curve)


beside_the_paper("parabola")

# %%
beside_the_paper("power")

# %% [markdown]
# For parabolas the kernels come in the paper's order. With the linear one, accuracy rises with the training
# share until the test set is too small to show it. But we are far below the paper everywhere, and the
# polynomial kernel is hardly better than guessing. No interval explains that.
#
# ## Why do we differ?
# We have three suspects: the scale of the features, the number of zones and the amount of data.
#
# **Scale.** An **outlier** is a value far from the rest. This histogram shows the sizes of the coefficients
# that are not zero. Mind the axis: each mark is ten times the last.

# %%
sizes = np.sort(np.abs(vectors[np.abs(vectors) > 1e-6]))
share = np.sum(sizes[-len(sizes) // 50 :] ** 2) / np.sum(sizes**2)
plt.figure(figsize=(7, 2.6))
plt.hist(sizes, np.logspace(-3, 3, 40))
plots.log_axis(plt.gca(), [0.001, 0.01, 0.1, 1, 10, 100, 1000])
plt.gca().set(xlabel="size of a coefficient", ylabel="count")
plt.title(letters.tag(f"The largest 2% make up {share:.0%} of the sum of squares"))
plt.show()

# %% [markdown]
# A few steep strokes decide every distance, and their coefficients change wildly when one pixel moves. The
# usual cure is to **standardise**: divide each feature by its spread. But an outlier is still an outlier
# after that. `tanh` **squashes** every value to between -1 and 1. We will try both.
#
# **Zones.** Small zones see detail, but a stroke that shifts a little falls into another one. We must not
# choose their number on our test letters (lesson 03), so the recorded experiment chose it on another
# alphabet. Look for the peak.

# %%
tuning = result.table("tuning")
plots.score_lines(
    tuning, "zones", "curve", "Squashed curves and RBF on Omniglot's Sanskrit (recorded)"
)
plt.xlabel("zones along each side")
best = tuning.loc[tuning.accuracy.idxmax()]

# %% [markdown]
# The peak is broad, and the paper's 10 is close to it. Once squashed, the power curve is the better one.
#
# Now we put the repairs together. We add two checks on ourselves. One keeps a single bit for each zone: has
# it any ink? The other is HOG from lesson 03, as a **yardstick** for what standard features can do. Which
# step gains most?

# %%
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

tuned = np.tanh(fit_zones(skeletons, best.zones, best.curve)).reshape(700, -1)
has_ink = skeletons.reshape(700, 10, 10, 10, 10).any(axis=(2, 4)).reshape(700, 100)
linear, rbf = SVC(kernel="linear"), SVC(C=10)
scores = {
    "as in the paper": score(linear, vectors),
    "standardised": score(make_pipeline(StandardScaler(), linear), vectors),
    "squashed": score(linear, np.tanh(vectors)),
    f"squashed {best.curve}, {best.zones} × {best.zones}, RBF": score(rbf, tuned),
    "one bit a zone, RBF": score(rbf, has_ink),
    "pixels, nearest neighbour": baseline,
    "HOG, RBF": score(rbf, HogFeatures().transform(letters.images)),
}
plots.score_bars(scores, letters.tag("35 letters, 16 examples each"))

# %%
paper, _, squashed, improved, one_bit, _, hog = scores.values()
claim("squashing the outliers helps", squashed.accuracy > paper.accuracy + 0.08)
claim("our repairs beat the paper's method", improved.low > paper.high)
claim("one bit a zone beats three raw coefficients", one_bit.low > paper.high)
claim("HOG beats them all", hog.accuracy > max(improved.accuracy, one_bit.accuracy) + 0.04)

# %% [markdown]
# Squashing gains a lot, and standardising little or nothing. The paper's method even loses to our
# baseline.
#
# The repairs gain a great deal. Yet one bit a zone does about as well as the best curves. So the repaired
# features work mainly by telling the SVM *where the ink is*, and hardly at all by its curvature. To use
# them on any images, write `make_pipeline(ZoneCurves("power", 7, squash=True), SVC(C=10))`.
#
# **Data.** A **learning curve** plots accuracy against the number of training examples. Unlike the
# paper's splits, it keeps the test set the same size. Omniglot runs out at 16 a class, so the recorded
# experiment goes on to the paper's 100 with two other sets. DHCD is Devanagari, a relative of Gurmukhi,
# and we take 35 of its letters. One line uses the glyph's outline, or **contour**, in place of its
# skeleton, since the paper uses both words. Follow the lowest lines to their right-hand ends.

# %%
learning = result.table("learning")
figure, panels = plt.subplots(1, 3, figsize=(10, 3.8), sharey=True)
for axes, (name, rows) in zip(panels, learning.groupby("data", sort=False), strict=True):
    plots.score_lines(rows, "per_class", "method", f"{name} (recorded)", axes)
    plots.log_axis(axes, rows.per_class.unique())
    axes.set(xlabel="examples a class", ylim=(0, 1))
    axes.label_outer()
    axes.get_legend().remove()
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
plt.show()

# %% [markdown]
# The paper's main claim holds: more data helps every method, and no curve has stopped rising. But good
# features are worth more. HOG with 4 examples a class beats the raw parabolas with 100.
#
# So scale explains much of the gap and data some, while the number of zones, and reading "contour" for
# "skeleton", explain little. A gap remains. The paper's writers knew the script, and may have written more
# alike than Omniglot's, who copied it; or it may have scaled its features in a way that it does not report.
# Without its data we cannot tell.

# %%
result

# %% [markdown]
# ## Where it fails
# Here are some mistakes of the repaired method, each above an example of the letter that it was taken for.
# The zones with ink are shaded. Compare the shading, and then the letters.

# %%
taught = letters.writers != letters.writers[0]
guesses = rbf.fit(tuned[taught], letters.labels[taught]).predict(tuned)
wrong = np.flatnonzero(~taught & (guesses != letters.labels))[:6]
taken_for = []
for row in wrong:
    rivals = np.flatnonzero(taught & (letters.labels == guesses[row]))
    taken_for.append(rivals[np.linalg.norm(tuned[rivals] - tuned[row], axis=1).argmin()])

rows, widths = [*wrong, *taken_for], np.diff(zone_edges(best.zones))
inked = tuned[rows].reshape(len(rows), best.zones, best.zones, -1).any(axis=3)
plots.show_glyphs(
    np.maximum(skeletons[rows], 0.15 * inked.repeat(widths, axis=1).repeat(widths, axis=2)),
    [f"is {name}" for name in letters.names[wrong]]
    + [f"read as {name}" for name in letters.names[taken_for]],
    letters.tag("Mistakes on a new writer"),
    columns=len(wrong),
    size=1.4,
)

# %% [markdown]
# Some pairs are look-alikes. Others merely put their ink in many of the same zones. Zone features know
# nothing of how the strokes join, which is what you go by.
#
# ### Exercise 3: a better zone feature
# Design your own features from a skeleton, at most 400 of them. To pass, they must beat one bit a zone
# by 5 points with `SVC(C=10)`. The check uses only four synthetic examples a letter, so its scores are
# lower than those above. Think about what went wrong: upright strokes, wild values, and strokes that
# slip into the next zone. Then use `score`: how near to HOG do you get?


# %%
def zone_features(skeleton):
    """A 1-D array of numbers for one 100 x 100 array of True and False."""
    ### BEGIN SOLUTION
    from scipy.ndimage import gaussian_filter

    maps = []
    for step in [(0, 1), (1, 1), (1, 0), (1, -1)]:  # level, upright and the two diagonals
        runs_this_way = skeleton & np.roll(np.pad(skeleton, 1), step, (0, 1))[1:-1, 1:-1]
        maps.append(gaussian_filter(runs_this_way.astype(float), 8)[7::14, 7::14])
    return np.sqrt(maps).ravel()
    ### END SOLUTION


# %%
check("04.3", zone_features)

# %% [markdown]
# ## Recap
# - More training data helps steadily. A learning curve shows by how much.
# - A small test set makes a score a lottery. Repeat the split, and give an interval.
# - Look at the sizes of your features before you give them to an SVM.
# - Always run a trivial baseline and a standard yardstick.
#
# **Questions**
# 1. From 95% to 99% training, the paper's score rises by almost three points. How much more training data is
#    that, and how many test glyphs are three points?
# 2. Why does standardising not tame the outliers?
# 3. You have a week. Would you collect twice the data, or try other features? Which figure tells you?
#
# **References.** Kumar, Sharma and Jindal, *Size of Training Set Vis-à-vis Recognition Accuracy of
# Handwritten Character Recognition System*. Acharya, Pant and Gyawali, *Deep learning based large scale
# handwritten Devanagari character recognition*, SKIMA 2015 (DHCD).
#
# Next: [05. What if the features are learnt?](05_cnn.ipynb)
