"""The sentences that open a report: which solver to use, and the reasons to doubt it."""
