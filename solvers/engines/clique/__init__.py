"""Bitset branch and bound under clique-cover bounds."""
