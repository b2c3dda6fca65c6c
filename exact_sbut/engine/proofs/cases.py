"""Finding a tree of cases that rules out every form with fewer dependencies than a target."""

from collections import defaultdict
from math import inf, prod

from exact_sbut.algebra.ideals import Budget
from exact_sbut.checker.cases import Cases, State, members
from exact_sbut.engine.work import Work

# Once each pair has been tried, a node tries only so many: those that told the most before.
CANDIDATES = 10


def refutation(cases: Cases, budget: Budget, work: Work) -> list[list[int]] | None:
    """The tree, or None if some order passes every rule. Raises OutOfWork when the budget is spent.

    Open pairs are tried both ways. One that fails one way is settled at once, and otherwise the tree
    branches on the pair that tells the most in both of its cases.
    """
    pairs: list[list[int]] = []
    pending = list(filter(None, [cases.start()]))
    gains: dict[tuple[int, int], float] = defaultdict(lambda: inf)
    # The rules on subspaces go through the pairs of subsets of a type.
    cost = len(cases.type_of) * max(1, max(map(len, cases.subsets.values())) ** 2 // 100)
    while pending:
        work.tick()
        state, best, tried = pending.pop(), None, 0
        known = _knowledge(cases, state)
        for i, j in sorted(_open_pairs(cases, state), key=lambda pair: -gains[pair]):
            if tried >= CANDIDATES and gains[i, j] < inf:
                break
            budget.spend(cost)
            branches = list(filter(None, cases.branches(state, i, j)[::-1]))
            if len(branches) < 2:
                best = inf, [i, j], branches
                gains[i, j] = 100 + 1.5 * min(gains[i, j], 10**4)  # It may well settle other nodes too.
                break
            gain, tried = prod(_knowledge(cases, branch) - known + 1 for branch in branches), tried + 1
            gains[i, j] = gain if gains[i, j] == inf else (gain + gains[i, j]) / 2
            if not best or gain > best[0]:
                best = gain, [i, j], branches
        if not best:
            return None
        pairs.append(best[1])
        pending += best[2]
    return pairs


def _open_pairs(cases: Cases, state: State) -> list[tuple[int, int]]:
    return [
        (i, j)
        for s, t in cases.arrows
        for j in members(cases.blocks[t])
        for i in members(state.possible[0][j] & ~state.sure[0][j] & cases.blocks[s])
    ]


def _knowledge(cases: Cases, state: State) -> int:
    sure = sum(bits.bit_count() for bits in state.sure[0])
    spanned = sum(cases.spaces.dimension[space] for space in state.spanned.values())
    return 12 * cases.bound(state) + 3 * sure + 2 * spanned
