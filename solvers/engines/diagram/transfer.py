"""Open nodes into and out of the queue, from Python."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from ddbench.solvers.engines.clique.masks import mask_of_words
from ddbench.solvers.engines.diagram.queue import Queue, _decode, _encode, _key_words, make_room

Node = tuple[int, int, int]  # a mask of its vertices, how many of them are chosen, and its bound


def fill(queue: Queue, nodes: Sequence[Node]) -> None:
    """Replace the queue's nodes. They are stored in order, and a sorted array is a heap."""
    encode, words = cast(Any, _encode).py_func, _key_words(queue.weights)
    # Without weights the key has one field for both the path's length and the number chosen.
    keyed = [
        (encode(queue.weights, 0, bound, chosen, len(nodes) - age, chosen)[:words], mask)
        for age, (mask, chosen, bound) in enumerate(nodes)
    ]
    keys, masks = zip(*sorted(keyed, reverse=True), strict=True)
    queue.status.length = 0
    make_room(queue, len(nodes))
    data = b"".join(mask.to_bytes(8 * queue.sets.words, "little") for mask in masks)
    queue.sets[: len(nodes)] = np.frombuffer(data, np.uint64).reshape(len(nodes), -1)
    queue.keys[: len(nodes) * words] = np.ravel(keys)
    queue.status.length = len(nodes)


def contents(queue: Queue) -> list[Node]:
    """The queue's nodes, in the order in which they would leave it."""
    decode, length, words = (
        cast(Any, _decode).py_func,
        queue.status.length,
        _key_words(queue.weights),
    )
    keys = queue.keys[: length * words].reshape(length, words).tolist()
    nodes = []
    for place in sorted(range(length), key=keys.__getitem__, reverse=True):
        chosen, bound = decode(queue.weights, keys[place])
        nodes.append((mask_of_words(queue.sets[place]), chosen, bound))
    return nodes
