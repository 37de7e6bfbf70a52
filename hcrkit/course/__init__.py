"""What every lesson imports in its set-up cell."""

from hcrkit.course.checks import check, claim

__all__ = ["check", "claim", "setup"]


def setup() -> None:
    """Give the figures the course's style, and let Colab show the course's widgets."""
    import sys

    from hcrkit import plots

    if "google.colab" in sys.modules:
        from google.colab import output

        output.enable_custom_widget_manager()
    plots.use_style()
