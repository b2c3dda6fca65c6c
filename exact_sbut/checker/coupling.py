"""Which class reaches which, and bounds on the coupling of every finest form.

The arguments are in proofs/classes.md and proofs/bounds.md. A component is *plain* if it meets the conditions
of ``dependencies``, and otherwise *tangled*.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import TypeAlias

from exact_sbut.checker import budget
from exact_sbut.checker.cases import Cases
from exact_sbut.checker.components import Components, algebra, coordinate_orbits
from exact_sbut.checker.dependencies import Order
from exact_sbut.checker.form import Pair, Sparse
from exact_sbut.checker.idempotents import Idempotents
from exact_sbut.checker.links import links_lower_bound
from exact_sbut.checker.rules import Word, integer, prime, require
from exact_sbut.checker.shapes import CasesProof, LinksProof, Tangled
from exact_sbut.checker.spinning import Spinner

# For each type t, the number of blocks of each type in its submodules N₀, N₁, …
Lengths: TypeAlias = dict[int, list[dict[int, int]]]


@dataclass
class Counts:
    """Lower bounds on the dependencies from each type t to each type s, by (s, t), that add over components.

    Side 0 counts the blocks above each block of type s, and side 1 those below each block of type t.
    ``linked`` counts, by type, the blocks that have some block above them (side 0) or below them (side 1).
    """

    sides: tuple[Counter[Pair], Counter[Pair]] = field(default_factory=lambda: (Counter(), Counter()))
    linked: tuple[Counter[int], Counter[int]] = field(default_factory=lambda: (Counter(), Counter()))

    @property
    def least(self) -> Counter[Pair]:
        return self.sides[0] | self.sides[1]


def _from_lengths(lengths: list[Lengths], hubs: set[int]) -> Counts:
    """A hub is a type with one block. All that is above it lies above all that is below it."""
    counts = Counts()
    for side, (own, opposite) in enumerate((lengths, lengths[::-1])):
        # For (s, t): pairs (x, n), each of which says that n blocks of type s meet x others of type t.
        steps: dict[Pair, list[Pair]] = defaultdict(list)
        for t, series in own.items():
            for k, length in enumerate(series):
                for s in length.keys() - ({t} if k == 0 else set()):
                    steps[s, t].append((k + (s != t), length[s]))
            if t in hubs:
                budget.arithmetic(len(series[0]) * len(opposite[t][0]))
                for s, u in product(series[0].keys() - hubs, opposite[t][0].keys() - hubs):
                    steps[s, u].append((opposite[t][0][u], series[0][s]))
        for (s, t), known in steps.items():
            counted = 0
            for x, n in sorted(known, reverse=True):
                counts.sides[side][(t, s) if side else (s, t)] += x * max(n - counted, 0)
                counted = max(n, counted)
            counts.linked[side][s] = max(counts.linked[side][s], counted)
    return counts


class Coupling:
    """What follows from the components that have been added so far."""

    def __init__(self, components: Components) -> None:
        self.components, self.form, self.classes = components, components.form, components.classes
        self.type_of = [components.type_of[block.orbit] for block in self.form.blocks]
        self.clan_of = {o: first for first, orbits in components.clans.items() for o in orbits}
        self.counts: dict[int, Counts] = defaultdict(Counts)
        self.raised: dict[int, int] = {}  # By clan, the bound that going through its cases has given.
        self.own: Counter[int] = Counter()  # By clan, the dependencies of this form.
        self.tangled: set[int] = set()  # The clans with a tangled component.
        self.reached: set[Pair] = set()
        self.is_complete = True

    @cached_property
    def _links_from(self) -> dict[int, list[Pair]]:
        links = defaultdict(list)
        for i, j in self.form.links:
            links[self.form.blocks[j].orbit].append((i, j))
        return links

    def links(self, orbits: list[int]) -> list[Pair]:
        return [link for o in orbits for link in self._links_from.get(o, ())]

    def add_plain(self, first: int, order: Order) -> None:
        """Its submodules are the spans of down-sets, so what it has is needed."""
        pairs, counts = order.pairs(), self.counts[self.clan_of[first]]
        by_type = Counter((self.type_of[i], self.type_of[j]) for i, j in pairs)
        for side in (0, 1):
            counts.sides[side].update(by_type)
            counts.linked[side].update(self.type_of[i] for i in {pair[side] for pair in pairs})
        self.own[self.clan_of[first]] += len(pairs)
        self.reached |= self._by_class(pairs)

    def add_tangled(self, proof: Tangled) -> None:
        orbits, clan = self.components.orbits[proof["orbit"]], self.clan_of[proof["orbit"]]
        if "word" not in proof:
            self._add_marked(orbits, self.counts[clan])
            self.tangled.add(clan)
            return
        alone, types = self.components.alone(orbits)
        dimension = Counter(types[o] for o in coordinate_orbits(alone))
        blocks = [i for o in orbits for i in self.components.blocks[o]]
        count = Counter(self.type_of[i] for i in blocks)
        kinds = Counter(t for t, _ in {(self.type_of[i], self.classes[i]) for i in blocks})
        repeated, word, p = {t for t in count if count[t] > kinds[t]}, proof["word"], prime(proof["prime"])
        idempotents = Idempotents(alone, types, word, p)
        lengths: list[Lengths] = [defaultdict(list), defaultdict(list)]
        for side in (0, 1):
            for t, dimensions in Spinner(idempotents, repeated, dual=side == 1).series(count):
                lengths[side][t].append({s: -(-x * count[s] // dimension[s]) for s, x in dimensions.items()})
        counts = _from_lengths(lengths, {t for t in count if count[t] == 1})
        found = set(counts.least)
        pairs = Order(self.links(orbits)).pairs()
        possible = {(i, j) for i, j in pairs if self.classes[i] != self.classes[j]}
        if any(min(kinds[self.type_of[i]], kinds[self.type_of[j]]) > 1 for i, j in possible):
            possible = self._leading_pairs(orbits)
        elif doubted := {t for s, t in {(self.type_of[i], self.type_of[j]) for i, j in possible} - found}:
            exact = Spinner(Idempotents(alone, types, word, None), repeated, dual=False)
            found |= {(s, t) for t, dimensions in exact.series(doubted) for s in dimensions}
            possible = {(i, j) for i, j in possible if (self.type_of[i], self.type_of[j]) in found}
        self.reached |= self._by_class(possible)
        self.own[clan] += len(pairs)
        self.tangled.add(clan)
        for side in (0, 1):
            self.counts[clan].sides[side].update(counts.sides[side])
            self.counts[clan].linked[side].update(counts.linked[side])

    def _add_marked(self, orbits: list[int], counts: Counts) -> None:
        """With no word, only the links count among those first orbits that share no mark."""
        seen, apart, self.is_complete = set[str](), [], False
        for o in orbits:
            if not seen.isdisjoint(self.form.marks[o]) or max(self.components.driven[o], default=o) > o:
                break
            seen |= self.form.marks[o]
            apart.append(o)
        for side in counts.sides:
            side.update({(self.type_of[i], self.type_of[j]) for i, j in self.links(apart)})

    def _leading_pairs(self, orbits: list[int]) -> set[Pair]:
        """The pairs of blocks between which some element of the algebra's basis has its leading entries."""
        alone, d = self.components.alone(orbits)[0], len(self.form.base)
        orbit, leading = coordinate_orbits(alone), list[Sparse]()
        for cell, x in algebra(alone):
            leading.append(
                {(i, j // d): y for (i, j), y in x.items() if (orbit[i], orbit[j]) == cell and j % d == 0}
            )
        blocks = [i for o in orbits for i in self.components.blocks[o]]
        return {(blocks[i], blocks[j]) for i, j in replace(alone, forms=tuple(leading)).links}

    def _by_class(self, pairs: set[Pair]) -> set[Pair]:
        return {(self.classes[i], self.classes[j]) for i, j in pairs if self.classes[i] != self.classes[j]}

    def cases(self, clan: int, word: Word, target: int) -> Cases:
        alone, types = self.components.alone(self.components.clans[clan])
        return Cases(alone, types, word, self.counts[clan].least, target)

    def add_cases(self, proof: CasesProof) -> None:
        clan = proof["orbit"]
        require(clan in self.tangled, "cases are given for a clan that needs none")
        self.cases(clan, proof["word"], integer(proof["bound"], 1, 2**32)).refute(proof["pairs"])
        self.raised[clan] = proof["bound"]

    def bound(self, clan: int) -> int:
        return max(self.counts[clan].least.total(), self.raised.get(clan, 0))

    @property
    def dependencies_bound(self) -> int:
        return sum(map(self.bound, list(self.counts)))

    @property
    def is_least(self) -> bool:
        return self.is_complete and self.dependencies_bound == self.own.total()

    @property
    def plain_links(self) -> list[Pair]:
        return self.links([o for o in self._links_from if self.clan_of[o] not in self.tangled])

    def links_bound(self, proof: LinksProof) -> int:
        """If the dependencies are least: no form with as few has fewer links than this."""
        return links_lower_bound(self.form, self.plain_links, proof) + sum(
            map(self._links_needed, self.tangled)
        )

    def _links_needed(self, clan: int) -> int:
        counts = self.counts[clan]
        least, direct = counts.least, Counts().linked
        if least.total() == self.own[clan]:  # A rival then has just so many between each two types.
            above, below = defaultdict(set), defaultdict(set)
            for s, t in least:
                above[s].add(t)
                below[t].add(s)
            for (s, t), count in least.items():
                if above[s].isdisjoint(below[t]):
                    direct[0][s] += count
                    direct[1][t] += count
        return max((direct[side] | counts.linked[side]).total() for side in (0, 1))
