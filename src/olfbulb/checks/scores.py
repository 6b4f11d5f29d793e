"""SciUnit's suite, with a table of scores that displays on every version of pandas."""

from typing import Any

import pandas as pd

from olfbulb.checks.framework import sciunit


class Scores(sciunit.scores.collections.ScoreMatrix):
    """SciUnit's own table draws itself with `applymap`, which pandas 3 no longer has."""

    def applymap(self, function: Any) -> pd.DataFrame:
        rows = [[function(score) for score in row] for row in self.to_numpy()]
        return pd.DataFrame(rows, index=self.index, columns=self.columns)

    def _in_words(self) -> pd.DataFrame:
        """With a row for each test, as there are many of them."""
        words = self.applymap(str)
        return words.rename(index=str, columns=str).transpose()

    def __repr__(self) -> str:
        return str(self._in_words().to_string())

    def _repr_html_(self) -> str:
        return str(self._in_words().to_html())


class Suite(sciunit.TestSuite):
    def judge(self, models: Any, *arguments: Any, **options: Any) -> Scores:
        judged = super().judge(models, *arguments, **options)
        return Scores(judged.tests, judged.models, judged.to_numpy(), judged.weights_)
