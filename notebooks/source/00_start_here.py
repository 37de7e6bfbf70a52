# %% [markdown]
# # 00. Can I teach a computer three symbols I just made up?
#
# **You will learn** how a computer stores a drawing, why comparing pixels is a poor way to compare
# drawings, and how one example of a symbol can be enough.
#
# **You need** nothing for the demo, and a little Python and NumPy for the rest.
# **Time:** 5 minutes for the demo, 30 in all.
#
# **To begin, choose Run > Run All Cells** (on Colab: Runtime > Run all). The first cell is the same
# in every lesson, and you need not read it.

# %% tags=["setup"]
from hcrkit.course import check, claim, setup

setup()

# %% [markdown]
# ## Draw something
# The recogniser below has seen one heart, one star and one spiral. Draw one of them on the pad, in
# your own way, and watch the bars as you draw.
#
# Then teach it. Draw a symbol of your own, type a name for it and press **Add example**. Do that
# for three symbols, then draw each again. Letters of any script will do.

# %%
from hcrkit.widgets.teach import Teach

demo = Teach()
demo

# %% [markdown]
# Try to fool it. Draw very small, or in a corner, and look at *What the model saw*. Draw a symbol
# upside down. Draw something that it was never taught. When it is wrong, type the right name and
# add that drawing as a second example.
#
# The rest of this lesson opens the box.
#
# ## A drawing is a table of numbers
# We will call one drawn character a **glyph**, and the character that it is meant to be its
# **class**. Our glyphs are letters of Gurmukhi, the script of Punjabi, from a **data set** (a
# collection of labelled glyphs) called Omniglot. Twenty people drew each letter.
#
# Without a copy of Omniglot you will see an orange banner, and the lesson runs on *practice glyphs*
# that a program drew. Every figure and score made from those says "synthetic".
#
# Each row below is one class. Look at how much one letter changes from writer to writer.

# %%
import numpy as np

from hcrkit import FewShotClassifier, datasets, plots
from hcrkit.evaluate import proportion
from hcrkit.preprocess.glyph import fit_square

letters = datasets.load("omniglot", "Gurmukhi")
letters = letters.only(letters.class_names[:20])
few = letters.only(letters.class_names[:3]).per_class(8)
plots.show_glyphs(
    few.images, few.names, letters.tag("Three letters, eight writers each"), columns=8
)

# %% [markdown]
# No two are the same, yet you can see which belong together. The computer gets only numbers, one for
# each **pixel**. In this course 0 is paper and 255 is full ink. Here is the first glyph, cropped and
# shrunk to 12 by 12. Can you find it in the numbers?

# %%
print(fit_square(few.images[0], size=12, margin=0))

# %% [markdown]
# ## The simplest thing that could work
# Keep one example of each letter. To name a new glyph, find the example whose pixels differ least
# from it. That is a **nearest-neighbour classifier**, and learning from one example a class is
# **one-shot** learning. (With a handful it is **few-shot**.)
#
# We take the examples from one writer and test on the other nineteen. A fair test never uses the
# glyphs that the classifier learnt from.

# %%
first_writer = letters.writers == letters.writers[0]
examples, tests = letters.take(first_writer), letters.take(~first_writer)


def pixel_vectors(images):
    """Each glyph cropped, scaled to 32 x 32 and laid out as one row of 1,024 numbers."""
    return np.array([fit_square(image).ravel() / 255 for image in images])


def nearest(test_vectors, example_vectors):
    """For each test vector, the row number of the closest example."""
    distances = [np.linalg.norm(example_vectors - vector, axis=1) for vector in test_vectors]
    return np.argmin(distances, axis=1)


guesses = examples.names[nearest(pixel_vectors(tests.images), pixel_vectors(examples.images))]
by_pixels = proportion(guesses == tests.names)
print(letters.tag("Accuracy with pixels"), by_pixels)

# %% [markdown]
# **Accuracy** is the share of test glyphs named correctly. Guessing among 20 classes would get 5%. The
# range in brackets is a **95% interval**: other test glyphs would give a slightly different figure, and
# this is how far off ours could reasonably be. Nearly every score in the course has one. (Later you
# will meet the names Wilson, Student's t, and Nadeau and Bengio. Each is a formula for this interval,
# suited to a kind of test.)
#
# ### Exercise 1: measure accuracy
# Replace the two placeholder lines with your own code, then run the cell and the check below it.
# An unanswered exercise never stops a lesson.


# %%
def accuracy(guesses, truth):
    """The share, from 0 to 1, of places where two arrays of names agree."""
    ### BEGIN SOLUTION
    return np.mean(guesses == truth)
    ### END SOLUTION


# %%
check("00.1", accuracy)

# %% [markdown]
# Pixels beat guessing, but why are they so often wrong? Below are two drawings of the *same* letter,
# and the ink that they share. Look at how little is left.

# %%
one, other = (fit_square(image, 64) for image in few.images[:2])
plots.show_glyphs(
    [one, other, np.minimum(one, other)],
    ["one writer", "another", "ink in both"],
    letters.tag("The same letter twice"),
    size=1.5,
    vmax=255,
)

# %% [markdown]
# A stroke that misses by a few pixels counts as much as one that is not there at all. We need to
# compare shapes, not places.
#
# ## Compare shapes instead
# The demo passes each glyph through an **encoder**: a neural network that turns it into a short
# list of numbers, its **embedding**. The encoder was trained on other alphabets to give two
# drawings of one character nearly the same list. It has never seen Gurmukhi. You will train such
# networks yourself in lessons 06 to 08.
#
# The classifier stays the same. Only the vectors change.

# %%
model = FewShotClassifier()
example_vectors, test_vectors = model.embed(examples.images), model.embed(tests.images)
guesses = examples.names[nearest(test_vectors, example_vectors)]
by_shape = proportion(guesses == tests.names)

print("Numbers in one embedding:", test_vectors.shape[1])
scores = {"pixels": by_pixels, "embeddings": by_shape}
plots.score_bars(scores, letters.tag("20 letters, one example each"))

# %% [markdown]
# The two intervals are far apart, so the gain is not luck. `FewShotClassifier` wraps this idea in
# two methods: `fit` stores the examples and `predict` names new glyphs.
#
# A `claim` cell tests a sentence of the lesson against what just happened on your computer.

# %%
predicted = model.fit(examples.images, examples.names).predict(tests.images)

# %%
claim("embeddings beat pixels by more than luck", by_shape.low > by_pixels.high)
claim("FewShotClassifier gives the same answers as our own code", (predicted == guesses).all())

# %% [markdown]
# ### Exercise 2: more than one example
# With several examples of a class, the demo averages their embeddings into one **prototype** and
# looks for the nearest prototype. Write the averaging.


# %%
def prototypes(vectors, labels):
    """One row for each class, in the order of np.unique(labels): the mean of its vectors."""
    ### BEGIN SOLUTION
    return np.array([vectors[labels == label].mean(axis=0) for label in np.unique(labels)])
    ### END SOLUTION


# %%
check("00.2", prototypes)

# %% [markdown]
# ## Where it fails
# The top row shows the eight test glyphs to which the model gave the lowest probability of being what
# they really are. Under each is the example of its strongest rival. Would you have done better, with
# one example of each letter? Synthetic glyphs all copy one font, so on those even the hardest may be
# right. Real handwriting is less kind.

# %%
shares = model.predict_proba(tests.images)
is_truth = tests.names[:, None] == model.classes_
hardest = np.argsort(shares[is_truth])[:8]
rivals = model.classes_[np.where(is_truth, -1, shares).argmax(axis=1)][hardest]
verdicts = np.where(predicted == tests.names, "right", "wrong")[hardest]
plots.show_glyphs(
    [*tests.images[hardest], *(examples.images[examples.names == name][0] for name in rivals)],
    [*map("{}: {}".format, tests.names[hardest], verdicts), *rivals],
    letters.tag("The hardest glyphs, and their rivals"),
    columns=8,
    size=1,
)

# %% [markdown]
# Rivals usually share their main strokes. With a single example, the model cannot know whether a
# small difference belongs to the letter or to the writer.
#
# ### Exercise 3: know when not to answer
# It is often better to say "?" than to be wrong. `model.predict_proba(images)` gives a row of
# probabilities for each glyph, with a column for each of `model.classes_`. Design a rule that answers
# "?" when the model is torn. Any rule passes that keeps clear answers and drops close calls. Then try
# yours on `tests.images`: how many answers do you give up, and how accurate are the rest? (This needs
# the real data, where there are mistakes to avoid.)


# %%
def careful_answers(probabilities, classes):
    """For each row of probabilities, the name of the likeliest class, or "?" if it is a close call."""
    ### BEGIN SOLUTION
    sure = probabilities.max(axis=1) >= 0.8
    return np.where(sure, classes[probabilities.argmax(axis=1)], "?")
    ### END SOLUTION


# %%
check("00.3", careful_answers)

# %% [markdown]
# ## Recap
# - A glyph is an array of numbers. Nearest neighbour names it after the most similar example.
# - What matters is how similarity is measured. Pixels are brittle; a learnt embedding is not.
# - A score needs test glyphs that the model has not seen, and an interval.
#
# **Questions**
# 1. Why did we test on other writers than the one who drew the examples?
# 2. The model crops and rescales every glyph. Which pairs of English letters does that confuse?
# 3. The bars always add up to 100%. What does that mean for a symbol you never taught?
#
# ## The course
# Five research papers each claim a way to recognise handwriting. We build each one, test its claim
# on public data, and then go further.
#
# | Lesson | The question it answers |
# |---|---|
# | [01 Ink to pixels](01_ink_to_pixels.ipynb) | How does a photograph become a clean glyph? |
# | [02 Kannada digits](02_kannada_backprop.ipynb) | What can a tiny network learn? |
# | [03 Malayalam look-alikes](03_malayalam_angles.ipynb) | Can 16 numbers tell them apart? |
# | [04 Gurmukhi](04_gurmukhi_svm.ipynb) | How much does more data help, and how sure are we? |
# | [05 Convolutional networks](05_cnn.ipynb) | What if the features are learnt? |
# | [06 Siamese networks](06_siamese.ipynb) | Can a network learn "same or different"? |
# | [07 Triplet networks](07_triplet.ipynb) | Does that carry over to scripts it never saw? |
# | [08 Better few-shot](08_better_few_shot.ipynb) | What has the field learnt since? |
# | [09 Read a page](09_read_a_page.ipynb) | How do I get from a photograph to text? |
# | [10 Your own alphabet](10_your_own_alphabet.ipynb) | How do I build and judge a recogniser? |
# | [11 Which method?](11_which_method.ipynb) | Given this many examples, what should I use? |
#
# **Reference.** Lake, Salakhutdinov and Tenenbaum, *Human-level concept learning through
# probabilistic program induction*, Science 350, 2015 (Omniglot).
