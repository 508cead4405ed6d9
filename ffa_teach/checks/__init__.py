"""Checks for the lessons' exercises: `Lesson` in a notebook, and `evaluate` for a grader."""

from .lesson import Lesson
from .registry import evaluate
from .verdict import Verdict

__all__ = ["Lesson", "Verdict", "evaluate"]
