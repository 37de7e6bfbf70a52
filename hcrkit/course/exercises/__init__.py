"""The test and the hint of each exercise, one file a lesson."""
