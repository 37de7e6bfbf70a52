# %% [markdown]
# # 01. How does a photograph become a clean glyph?
#
# **You will learn** to remove noise, tell ink from paper, straighten, crop, thin and resize, and to
# measure which of those steps matter.
#
# **You need** lesson 00 and NumPy indexing. **Time:** 60 minutes.
#
# **The paper:** Hallur and Hegadi, *Kannada Handwritten Digits Recognition*, section 2. It lists
# these steps, which together are called **preprocessing**, but does not say what each is worth.

# %% tags=["setup"]
from hcrkit.course import check, claim, setup

setup()

# %% [markdown]
# ## A poor photograph
# To judge a repair we must know what was broken. So we take real handwritten digits from the MNIST
# data set, write them in a row, and spoil the picture ourselves. The damage is synthetic.
#
# A camera gives **grey levels** from 0 (black) to 255 (white). Find four kinds of damage below, then
# look at the **histogram**, which counts the pixels at each level. Can one level part ink from paper?

# %%
from dataclasses import replace

import cv2
import matplotlib.pyplot as plt
import numpy as np
import skimage.data
from numpy.lib.stride_tricks import sliding_window_view

from hcrkit import datasets, plots
from hcrkit.evaluate import proportion
from hcrkit.experiments import recorded
from hcrkit.preprocess import clean, straighten
from hcrkit.preprocess.camera import photograph, write_row
from hcrkit.preprocess.frame import resize_nearest
from hcrkit.preprocess.glyph import crop, fit_square, resize
from hcrkit.preprocess.recipe import Recipe
from hcrkit.preprocess.thin import prune_spurs, thin

digits = datasets.load("mnist", "test").sample(400)
true_ink = write_row(digits.images[:10])
photo = photograph(true_ink, skew=5)

# %%
figure, (above, below) = plt.subplots(2, figsize=(7, 4.2))
plots.draw_glyph(above, photo, "Real digits, synthetic damage", cmap="gray")
is_ink = photo < 0.75 * photograph(0 * true_ink, skew=5)  # against the same page with no writing
bins = np.arange(0, 260, 4)
below.hist(photo[~is_ink], bins, histtype="step", label="paper")
below.hist(photo[is_ink], bins, histtype="step", linestyle="--", label="ink")
below.set(xlabel="grey level", ylabel="pixels", yscale="log")
below.yaxis.set_major_formatter("{x:g}")
below.legend()
plt.show()

# %% [markdown]
# The row is tilted, one side is in shadow, the paper is grainy, and there are dots of dust and dead
# pixels. The two histograms overlap: paper in the shadow is as dark as ink in the light.
#
# ## The simplest thing that could work
# **Binarising** makes every pixel either ink or paper. A **global threshold** does it with one level
# for the whole picture, and Otsu's method picks the level that best divides the histogram in two.
# Which two things will it divide here?

# %%
plots.show_glyphs(
    [clean.global_threshold(photo)], ["One threshold for all (synthetic damage)"], size=7
)

# %% [markdown]
# It found the shadow. We will mend the picture in stages, starting with the noise.
#
# ## Filters
# A **filter** replaces each pixel by something computed from the small square round it, its
# **window**. Sort the nine values of a 3 by 3 window. The **median filter** takes the middle one. An
# **order filter** takes any place that you choose. A dead pixel sorts to one end and is ignored.


# %%
def order_filter(grey, place):
    """Sort each 3 x 3 window from dark to light, and keep the value at `place`, from 0 to 8."""
    windows = sliding_window_view(np.pad(grey, 1, mode="edge"), (3, 3))
    return np.sort(windows.reshape(*grey.shape, 9))[:, :, place]


filtered = order_filter(photo, place=4)  # the median

# %% [markdown]
# The **Wiener filter** works differently. It blurs where the window varies little, which is probably
# grain, and keeps the pixel where it varies a lot, which is probably an edge. Watch the dead pixels.

# %%
versions = [photo, filtered, order_filter(photo, place=2), clean.wiener_filter(photo)]
plots.show_glyphs(
    [grey[50:120, 256:384] for grey in versions],
    ["unfiltered", "median", "order: third darkest", "Wiener"],
    "A close look at the synthetic damage",
    size=2.2,
    cmap="gray",
    vmin=0,
    vmax=255,
)

# %% [markdown]
# The median removes them. The third darkest does too, and thickens the pen. The Wiener filter smooths
# the grain but takes a dead pixel for an edge. A filter is only as good as its idea of noise.
#
# ## A threshold for every pixel
# Ink is darker than the paper *near it*. A **local threshold** compares each pixel with the mean of a
# window that is much wider than the pen.


# %%
def local_threshold(grey, window=31, margin=0.2):
    """255 where a pixel is at least a fifth darker than its surroundings, and 0 elsewhere."""
    surroundings = cv2.blur(grey.astype(np.float32), (window, window))
    return np.where(grey < (1 - margin) * surroundings, 255, 0).astype(np.uint8)


def overlap(one, other):
    """The ink in both pictures, as a share of the ink in either."""
    return np.sum((one > 127) & (other > 127)) / np.sum((one > 127) | (other > 127))


binary = local_threshold(filtered)

# %% [markdown]
# From here on 255 is ink. Dust is dark too, so it survives. But a speck is a small **connected
# component** (a set of ink pixels that touch), so we can count the pixels of each and erase the small
# ones. Compare the two pictures.

# %%
cleaned = clean.remove_specks(binary, smallest=30)
plots.show_glyphs(
    [binary, cleaned],
    ["local threshold", "specks removed"],
    "Mending the synthetic damage",
    columns=1,
    size=6,
)

# %%
claim("our median is the package's", (filtered == clean.median_filter(photo)).all())
claim("our local threshold is the package's", (binary == clean.local_threshold(filtered)).all())
claim(
    "in a shadow, a local threshold finds the ink far better than a global one",
    overlap(cleaned, 255 * is_ink) > 3 * overlap(clean.global_threshold(filtered), 255 * is_ink),
)

# %% [markdown]
# The shadow has gone, and so has the dust.
#
# ## Morphology
# **Morphology** changes shapes with a small brush. **Dilation** adds a layer of ink all round, and
# **erosion** peels one off. Dilating and then eroding is **closing**; the other order is **opening**.
# Which mends the scratch in this digit, and which removes the hair?

# %%
digit = crop(255 * (resize(digits.images[digits.labels == 0][0], 84, 84) > 90).astype(np.uint8))
digit = np.pad(digit, 6)
digit[len(digit) // 2] = 0
digit[:, 2] = 255
brush = np.ones((3, 3), np.uint8)
dilated, eroded = cv2.dilate(digit, brush), cv2.erode(digit, brush)
plots.show_glyphs(
    [digit, dilated, eroded, cv2.erode(dilated, brush), cv2.dilate(eroded, brush)],
    ["scratch and hair", "dilated", "eroded", "closed", "opened"],
    size=1.5,
)

# %% [markdown]
# Closing fills gaps narrower than the brush, and opening removes ink thinner than the brush. Both
# leave the pen as wide as it was.
#
# ## Skew
# **Skew** is the tilt of a line of writing. Count the ink in each row of pixels and you have a
# **projection profile**. When the line is level, the ink piles up in a few rows. So try many angles,
# and keep the one whose profile has the largest sum of squares.


# %%
def profile(ink, degrees):
    """How much ink lies on each of a stack of lines that climb at this angle."""
    rows, cols = np.nonzero(ink)
    heights = rows * np.cos(np.radians(degrees)) + cols * np.sin(np.radians(degrees))
    return np.bincount(np.rint(heights - heights.min()).astype(int))


angles = np.arange(-15, 15.1, 0.25)
sharpness = [np.sum(profile(cleaned, angle) ** 2) for angle in angles]
skew = angles[np.argmax(sharpness)]

# %% [markdown]
# The **Hough transform** holds an election instead. Each pixel along the foot of the writing votes for
# every straight line through it, and the line with most votes wins. We tilted the row by 5°. Look for
# the peak on the left, and the darkest place on the right.

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 2.9))
left.plot(angles, sharpness)
left.set(title=f"Profile: {skew:.1f}°", xlabel="angle", ylabel="sum of squares", yticks=[])
votes = straighten.hough_votes(cleaned)[:, np.argsort(straighten.ANGLES)]
right.imshow(votes[votes.any(axis=1)], aspect="auto", extent=(-15, 15, 0, 1))
by_hough = straighten.skew_by_hough(cleaned)
right.set(title=f"Hough: {by_hough:.1f}°", xlabel="angle", ylabel="height of the line", yticks=[])
figure.suptitle("Finding a synthetic tilt of 5°")
plt.show()

# %%
claim("the profile finds the tilt to within a degree", abs(skew - 5) <= 1)
claim("the package finds the same angle", abs(straighten.skew_by_profile(cleaned) - skew) <= 0.5)
claim("the Hough transform finds it to within three", abs(by_hough - 5) <= 3)

# %% [markdown]
# Both come close, but the Hough transform is further off. It uses only the feet of the digits, which no
# hand sets on a straight line, so it is at its best on print and on ruled paper.
#
# ## Slant and cropping
# **Slant** is the lean of the strokes within a level line. The paper measures it as the average angle
# of the edges that are nearly upright. A **shear**, which slides each row sideways, takes it out.
# **Cropping** then cuts away the margin, so that it no longer matters where the glyph was written.
# These are ten different 1s. How alike are they, before and after?

# %%
ones = [resize(image, 56, 56) for image in digits.images[digits.labels == 1][:10]]
slants = [straighten.slant_of(one) for one in ones]
upright = [straighten.shear(one, -slant) for one, slant in zip(ones, slants, strict=True)]
plots.show_glyphs(
    [*ones, *map(fit_square, upright)], [f"{slant:.0f}°" for slant in slants] + [""] * 10
)

# %% [markdown]
# Most of the difference between them was slant.
#
# ### Exercise 1: crop
# Return the smallest rectangle that holds all the ink. You may assume that there is some.


# %%
def crop_to_ink(ink):
    """The part of a 2-D array from its first row and column with ink to its last."""
    ### BEGIN SOLUTION
    rows, cols = np.nonzero(ink)
    return ink[rows.min() : rows.max() + 1, cols.min() : cols.max() + 1]
    ### END SOLUTION


# %%
check("01.1", crop_to_ink)

# %% [markdown]
# ### Exercise 2: another way to measure slant
# Forget the edges, and fit one straight line to all the ink. With `up` and `right` measured from the
# middle of the ink, the line moves `sum(up * right) / sum(up * up)` pixels to the right for each pixel
# that it climbs. Give its angle. Then think: what will it say about an upright 7, or an L?


# %%
def slant_by_line(ink):
    """The lean of the best straight line through the ink, in degrees. Leaning right is positive."""
    ### BEGIN SOLUTION
    rows, cols = np.nonzero(ink)
    up, right = rows.mean() - rows, cols - cols.mean()
    return np.degrees(np.arctan(np.sum(up * right) / np.sum(up * up)))
    ### END SOLUTION


# %%
check("01.2", slant_by_line)

# %% [markdown]
# ## Thinning
# **Thinning** peels ink away until a line one pixel wide is left: the **skeleton**. It makes a marker
# and a pencil look the same. The paper warns of **spurs**, the whiskers that grow from each bump on
# the outline. We have roughened this digit's edge to provoke some. Find them in the middle picture.

# %%
smooth = cv2.GaussianBlur(resize(digits.images[digits.labels == 3][0], 112, 112), (0, 0), 2)
bumps = cv2.GaussianBlur(np.random.default_rng(0).normal(0, 130, smooth.shape), (0, 0), 1.2)
rough = crop(clean.remove_specks(255 * (smooth + bumps > 100).astype(np.uint8)))
skeleton = thin(rough)
plots.show_glyphs(
    [rough, skeleton, prune_spurs(skeleton, longest=9)],
    ["a rough edge (synthetic)", "skeleton", "spurs pruned"],
    size=2,
)

# %% [markdown]
# **Pruning** erases every side branch up to some length. It cannot tell a spur from a short real
# stroke, so that length is a gamble.
#
# ## Resizing
# A classifier needs the same number of pixels from every glyph. The paper stretches each to 16 by 16
# by copying the **nearest** old pixel. The alternative is to **average** the pixels that each new one
# covers. See what becomes of the thin stroke.

# %%
plots.show_glyphs(
    [
        small
        for ink in (rough, skeleton)
        for small in (ink, resize_nearest(ink, 16), resize(ink, 16, 16))
    ],
    ["thick", "nearest", "average", "thin", "nearest", "average"],
    size=1.4,
)

# %% [markdown]
# A thin stroke falls between the samples and breaks up. Averaging keeps it.
#
# ## Try it
# Here is every stage at once. Break each in turn: set *Filter* to none, *Threshold* to global, or
# *Specks* to 0. Then photograph a character or a line of your own writing, and upload it.

# %%
from hcrkit.widgets.stages import Stages

Stages({"Synthetic damage": photo, "A real photograph": skimage.data.text()})

# %% [markdown]
# ## What is each stage worth?
# A picture that looks cleaner may be no easier to recognise. So we photograph 400 digits, run the
# whole `Recipe`, and name each digit after its nearest neighbour among the other 399. Then we leave
# out one stage at a time, which is called an **ablation**. Guess the most valuable stage first.

# %%
from sklearn.neighbors import NearestNeighbors

from hcrkit.progress import progress

tilts = np.random.default_rng(0).uniform(-8, 8, 40)
rows_of_ten = digits.images.reshape(40, 10, 28, 28)
photos = [photograph(write_row(ten, n), tilts[n], n) for n, ten in enumerate(rows_of_ten)]


def accuracy_with(**changes):
    recipe = replace(Recipe(), **changes)
    vectors = np.reshape([recipe.read_boxes(photo, 10) for photo in photos], (400, -1)) / 255
    nearest = NearestNeighbors(n_neighbors=1).fit(vectors).kneighbors(return_distance=False)
    return proportion(digits.labels[nearest[:, 0]] == digits.labels)


# %%
changes = {
    "all stages": {},
    "no filter": {"filter": "none"},
    "global threshold": {"threshold": "global"},
    "keep specks": {"specks": 0},
    "keep the skew": {"skew": "none"},
    "keep the slant": {"slant": False},
    "no cropping": {"crop": False},
}
scores = {name: accuracy_with(**change) for name, change in progress(changes.items(), "Recipes")}
plots.score_bars(scores, "Nearest neighbour on real digits with synthetic damage")

# %%
whole = scores["all stages"]
claim("here a local threshold is essential", scores["global threshold"].high < whole.low)
claim("so is removing specks", scores["keep specks"].high < whole.low)
claim("so is cropping", scores["no cropping"].high < whole.low)

# %% [markdown]
# Three stages carry nearly all the weight. The specks matter *because* of the cropping: one speck far
# from the digit stretches the rectangle. The filter is hardly missed, because speck removal does its
# work. Leaving the skew in costs nothing either, since cropping and slant correction undo most of a
# small tilt. Skew will matter in lesson 09, where we must find the lines of a page.
#
# That ranking depends on the damage that we chose. The kit also ships a larger experiment on three real
# data sets, with no damage added. Dig-MNIST is Kannada digits by other writers than the training set's.
# Each entry is the change in accuracy from the whole recipe, in percentage points, with its 95% margin.
# "Published pixels" skips every stage, "close gaps" adds a closing, "level each glyph" removes its
# skew, and "smooth resizing" averages. Look for the entries that are larger than their margins.

# %%
result = recorded("preprocessing")
table = result.table("stages").query("change != 'all stages'")
table["points"] = [f"{100 * row.gain:+.1f} ± {100 * row.margin:.1f}" for row in table.itertuples()]
table.pivot_table("points", "change", "data", aggfunc="first", sort=False)

# %% [markdown]
# On scans that are already clean, removing specks earns nothing, and can erase bits of a thin stroke.
# Cropping and smooth resizing help on all three. Slant correction helps on MNIST, whose writers lean,
# and harms on Kannada-MNIST, whose round digits have few upright edges to measure. The order filter and
# closing help on thin Kannada strokes, most likely because strokes which nearly meet then overlap.

# %%
result

# %% [markdown]
# ## Where it fails
# Every stage assumes something. Here are four pictures that break an assumption, with the result under
# each. Say which assumption before you read on.

# %%
marker = cv2.circle(np.full((120, 120), 220, np.uint8), (60, 60), 36, 60, 40)
letter_i = cv2.line(np.zeros((60, 60), np.uint8), (30, 24), (30, 52), 255, 3)
cv2.circle(letter_i, (30, 12), 2, 255, -1)
slash = cv2.line(np.zeros((60, 60), np.uint8), (42, 8), (18, 52), 255, 3)
plots.show_glyphs(
    [255 - marker, letter_i, slash, ones[0]]
    + [clean.local_threshold(marker), clean.remove_specks(letter_i)]
    + [fit_square(straighten.shear(slash, -straighten.slant_of(slash)), 60, 8)]
    + [Recipe().glyph_stages(ones[0])["resized"]],
    ["a thick marker", "an i", "a slash", "a 1"]
    + ["local threshold", "specks removed", "slant removed", "cropped, resized"],
    "Three synthetic shapes and a real digit",
    columns=4,
    size=1.5,
    vmin=0,
    vmax=255,
)

# %% [markdown]
# A pen wider than the window is taken for shadow. The dot of an i is taken for dust. A slash loses the
# slant that made it a slash. And a narrow glyph, stretched to a square, becomes a blot. What a stage
# throws away, no later stage can get back.
#
# ### Exercise 3: any pen, any light
# Find the ink in a poor photograph that holds both thin strokes and strokes 50 pixels wide. Any method
# passes whose `overlap` with the true ink is at least 0.85. One idea: estimate how bright the *paper*
# is at each pixel, in a way that wide strokes cannot fool. `photograph(ink)` will make you test cases.


# %%
def find_ink(grey):
    """An array of the same shape as `grey`: True on ink and False on paper."""
    ### BEGIN SOLUTION
    calm = clean.median_filter(grey, 5)
    paper = cv2.morphologyEx(calm, cv2.MORPH_CLOSE, np.ones((61, 61), np.uint8))
    return calm < 0.68 * paper
    ### END SOLUTION


# %%
check("01.3", find_ink)

# %% [markdown]
# ## Recap
# - Preprocessing removes differences that say nothing about the class: light, dirt, place, size, lean.
# - Compare a pixel with its surroundings, not with one level for the whole picture.
# - Stages depend on each other, and each can destroy what matters. Measure them by ablation.
#
# In later lessons `hcrkit.read_image` does the cleaning. It estimates the paper, as in exercise 3.
#
# **Questions**
# 1. Why must specks be removed before cropping, and not after?
# 2. Speck removal was essential on our photographs and worthless on MNIST. Which result is right?
# 3. Which stages would you drop to tell `.` from `'`, `o` from `O`, and `/` from `|`?
#
# **References.** Hallur and Hegadi, *Kannada Handwritten Digits Recognition: Neural Network Approach*.
# LeCun, Bottou, Bengio and Haffner, *Gradient-based learning applied to document recognition*, Proc.
# IEEE 86, 1998 (MNIST). The real photograph is scikit-image's `data.text()`.
#
# Next: [02. What can a tiny network learn?](02_kannada_backprop.ipynb)
