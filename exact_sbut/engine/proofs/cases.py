"""Finding a tree of cases that rules out every form with fewer dependencies than a target."""

from exact_sbut.algebra.ideals import Budget
from exact_sbut.checker.cases import Cases, State, members
from exact_sbut.engine.work import Work


def refutation(cases: Cases, budget: Budget, work: Work) -> list[list[int]] | None:
    """The tree, or None if some order passes every rule. Raises OutOfWork when the budget is spent.

    Each open pair is tried both ways. One that fails one way is settled at once, and otherwise the tree
    branches on the pair that tells the most in both of its cases.
    """
    pairs: list[list[int]] = []
    pending = [cases.start()]
    while pending:
        state, best = pending.pop(), None
        while state and not best:
            work.tick()
            is_settled = True
            for i, j in _open_pairs(cases, state):
                if state and (state.possible[0][j] & ~state.sure[0][j]) >> i & 1:
                    budget.spend(len(cases.type_of))
                    absent, present = cases.branches(state, i, j)
                    if absent and present:
                        known = _knowledge(cases, state)
                        gain = (_knowledge(cases, absent) - known + 1) * (
                            _knowledge(cases, present) - known + 1
                        )
                        if not best or gain > best[0]:
                            best = gain, [i, j], [present, absent]
                    else:
                        pairs.append([i, j])
                        state, is_settled = absent or present, False
            if is_settled and not best:
                return None
            best = best if is_settled else None
        if best:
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
