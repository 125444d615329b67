"""Least makespan of a classic open shop, by a search that decides which of two clashing operations goes first.

Only pairs propagate, which makes a node cheap. The next pair is one with little room that has often failed, and its
order is tried as in a good schedule first.

Invariant: at each depth, every schedule that ends by `deadline` and agrees with the decisions so far keeps all
the starts between `earliest` and `latest`. So a search that runs out of choices proves that there is none.
"""

from typing import NamedTuple

import numpy as np

from paperlib.fields import Array
from paperlib.solving.compiled import inlined, kernel

OPEN, BEFORE, AFTER = 0, 1, 2  # an operation against one of its rivals
SEARCHING, FOUND, EXHAUSTED, CUT_OFF = range(4)
CURSOR = np.dtype([(name, "i8") for name in ("depth", "failures_left")])


class Tree(NamedTuple):
    """The rivals of an operation share its job or its machine. Times are whole numbers."""

    length: Array
    rival: Array  # [operation, k], padded with -1
    back: Array  # [operation, k]: the k at which that rival lists the operation
    failures: Array  # [operation, k]: how often the pair was at fault, plus one
    guide: Array  # the starts of the best schedule
    earliest: Array  # [depth, operation]
    latest: Array
    undecided: Array  # [depth, operation]: a bit for each rival
    followers: Array  # likewise, for those that go after it
    choice: Array  # [depth]: the operation and k of the decision that led from here
    pending: Array  # a stack of the operations whose limits changed,
    is_pending: Array
    cursor: Array


@inlined
def _put_first(tree: Tree, depth: int, o: int, k: int) -> None:
    tree.undecided[depth, o] &= ~(1 << k)
    tree.undecided[depth, tree.rival[o, k]] &= ~(1 << tree.back[o, k])
    tree.followers[depth, o] |= 1 << k


@inlined
def _mark(tree: Tree, count: int, o: int) -> int:
    if tree.is_pending[o]:
        return count
    tree.pending[count], tree.is_pending[o] = o, True
    return count + 1


@inlined
def _propagate(tree: Tree, depth: int, count: int) -> bool:
    """Narrow the limits until every pair agrees with them. False if one cannot."""
    earliest, latest, length = tree.earliest[depth], tree.latest[depth], tree.length
    while count:
        count -= 1
        o = tree.pending[count]
        tree.is_pending[o] = False
        for k in range(tree.rival.shape[1]):
            other = tree.rival[o, k]
            if other < 0:
                break
            if tree.undecided[depth, o] >> k & 1:
                if earliest[o] + length[o] > latest[other]:
                    _put_first(tree, depth, other, tree.back[o, k])
                elif earliest[other] + length[other] > latest[o]:
                    _put_first(tree, depth, o, k)
                else:
                    continue
            first, second = (o, other) if tree.followers[depth, o] >> k & 1 else (other, o)
            if earliest[first] + length[first] > latest[second]:
                tree.failures[o, k] += 1
                tree.failures[other, tree.back[o, k]] += 1
                for waiting in range(count):
                    tree.is_pending[tree.pending[waiting]] = False
                return False
            if earliest[first] + length[first] > earliest[second]:
                earliest[second] = earliest[first] + length[first]
                count = _mark(tree, count, second)
            if latest[second] - length[first] < latest[first]:
                latest[first] = latest[second] - length[first]
                count = _mark(tree, count, first)
    return True


@inlined
def _tightest(tree: Tree, depth: int) -> tuple[int, int]:
    """The undecided pair with least room for each failure, as the operation that the guide puts first, and k."""
    best, best_k, best_room, best_failures = -1, 0, np.inf, 1.0
    earliest, latest = tree.earliest[depth], tree.latest[depth]
    for o in range(len(tree.length)):
        bits, k, own = tree.undecided[depth, o], 0, latest[o] - earliest[o] + 2
        while bits:
            other = tree.rival[o, k]
            if other > o:
                break
            room = own + latest[other] - earliest[other]
            if (bits & 1) & (room * best_failures < best_room * tree.failures[o, k]):
                best, best_k, best_room, best_failures = o, k, room, tree.failures[o, k]
            bits, k = bits >> 1, k + 1
    if best >= 0 and tree.guide[tree.rival[best, best_k]] < tree.guide[best]:
        return tree.rival[best, best_k], tree.back[best, best_k]
    return best, best_k


@kernel
def restart(tree: Tree, deadline: int, failures: int) -> bool:
    """Begin a search for a schedule that ends by `deadline`. False if plainly there is none."""
    count = 0
    for o in range(len(tree.length)):
        tree.earliest[0, o], tree.latest[0, o] = 0, deadline - tree.length[o]
        tree.undecided[0, o], tree.followers[0, o] = (1 << (tree.rival[o] >= 0).sum()) - 1, 0
        count = _mark(tree, count, o)
    tree.cursor[0].depth, tree.cursor[0].failures_left = 0, failures
    return _propagate(tree, 0, count)


@inlined
def search(tree: Tree, nodes: int) -> int:
    """Go on for some nodes. After FOUND, `earliest` at the cursor's depth is a schedule."""
    cursor = tree.cursor[0]
    for _ in range(nodes):
        depth = cursor.depth
        o, k = _tightest(tree, depth)
        if o < 0:
            return FOUND
        tree.choice[depth, 0], tree.choice[depth, 1] = o, k
        for p in range(len(tree.length)):
            tree.earliest[depth + 1, p], tree.latest[depth + 1, p] = tree.earliest[depth, p], tree.latest[depth, p]
            tree.undecided[depth + 1, p] = tree.undecided[depth, p]
            tree.followers[depth + 1, p] = tree.followers[depth, p]
        depth += 1
        _put_first(tree, depth, o, k)
        while not _propagate(tree, depth, _mark(tree, 0, o)):
            cursor.failures_left -= 1
            if not depth:
                return EXHAUSTED
            depth -= 1  # the last decision was wrong, so its opposite holds one level up
            o, k = tree.choice[depth, 0], tree.choice[depth, 1]
            _put_first(tree, depth, tree.rival[o, k], tree.back[o, k])
        cursor.depth = depth
        if cursor.failures_left < 0:
            return CUT_OFF
    return SEARCHING


def tree_of(job: Array, machine: Array, length: Array) -> Tree:
    size = len(length)
    clash = ((job[:, None] == job) | (machine[:, None] == machine)) & ~np.eye(size, dtype=bool)
    place = clash.cumsum(axis=1) - 1
    rival, back = np.full((2, size, max(1, clash.sum(axis=1).max())), -1)
    o, other = np.nonzero(clash)
    rival[o, place[o, other]], back[o, place[o, other]] = other, place[other, o]
    depths = len(o) // 2 + 2
    earliest, latest, undecided, followers = np.zeros((4, depths, size), np.int64)
    return Tree(
        length.astype(np.int64),
        rival,
        back,
        np.ones(rival.shape),
        np.zeros(size),
        earliest,
        latest,
        undecided,
        followers,
        choice=np.zeros((depths, 2), np.int64),
        pending=np.zeros(size, np.int64),
        is_pending=np.zeros(size, bool),
        cursor=np.zeros(1, CURSOR),
    )
