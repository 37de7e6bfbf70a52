"""The interactive parts of the lessons, one file a widget."""
