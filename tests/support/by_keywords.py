"""Read graphs by the keywords of the public functions."""

from ddbench.instances import given as graphs
from ddbench.instances.options import reading_options


def as_instance(graph, **keywords):
    return graphs.as_instance(graph, reading_options(keywords))


def as_sources(given, **keywords):
    return graphs.as_sources(given, reading_options(keywords))
