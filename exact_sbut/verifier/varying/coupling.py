"""Whether a finest form has the fewest dependencies and links, for general values of the symbols."""

from collections.abc import Sequence
from itertools import combinations

from exact_sbut.algebra.function_spans import Columns, Span, Vector, combined, product
from exact_sbut.algebra.functions import Function
from exact_sbut.checker.dependencies import Order, summands
from exact_sbut.phrases import counted
from exact_sbut.verifier.forms.blocks import closure, links_of, ranges
from exact_sbut.verifier.numbers.columns import Pair
from exact_sbut.verifier.varying.forms import Forms, Setting
from exact_sbut.verifier.witnesses import BetterBasis, Finding


class Coupling:
    def __init__(self, setting: Setting, forms: Forms, sizes: tuple[int, ...]) -> None:
        self.setting, self.forms, self.sizes, self.blocks = setting, forms, sizes, ranges(sizes)
        self.links = links_of(sizes, forms.nonzero)
        self.dependencies = closure(self.links)

    def judge(self) -> tuple[Finding, Finding]:
        if not self.links:
            return Finding(True, "There is no dependency."), Finding(True, "There is no link.")
        count, ours = len(self.dependencies), counted(len(self.links), "link")
        best, links = self._sheared()
        dependencies, order = closure(links), counted(count, "dependency", "dependencies")

        def better(needless: frozenset[Pair]) -> BetterBasis:
            same = tuple(range(len(self.sizes)))
            return BetterBasis(
                self.setting.shown(best.basis), self.sizes, links, dependencies, same, needless
            )

        if len(dependencies) < count:
            reason = f"The form has {order}, and another has {len(dependencies):,}."
            first = Finding(False, reason, better(self.dependencies - dependencies))
        elif (needed := self._obstructions()) is not None:
            self.setting.needed += needed
            first = Finding(True, f"No finest form has fewer than {order}.")
        else:
            cause = "some blocks are isomorphic and neither drives the other"
            first = Finding(None, f"No form with fewer than {order} was found, but {cause}.")
        if len(links) < len(self.links):
            reason = f"The form has {ours}, and another has {len(links):,} and no more dependencies."
            return first, Finding(False, reason, better(self.links - links))
        if not first.holds:
            return first, Finding(None, "Links are compared among forms with the fewest dependencies.")
        if (bound := len(Order(self.links).covers)) == len(self.links):
            return first, Finding(True, f"No finest form with so few dependencies has fewer than {ours}.")
        reason = (
            f"At least {bound:,} links are needed, and no form with fewer than {len(self.links):,} was found."
        )
        return first, Finding(None, reason)

    def _sylvester(self, forms: Forms, i: int, j: int) -> tuple[Span, bool, Vector]:
        """The image of X ↦ X Fⱼⱼ - Fᵢᵢ X over all forms, whether it is one to one, and the blocks Fᵢⱼ."""
        rows, columns, one = self.blocks[i], self.blocks[j], self.setting.field.one
        height, width, span = len(rows), len(columns), Span(self.setting.field)

        def flat(pieces: Sequence[Columns]) -> Vector:
            cells = (
                (k * width + v, column) for k, piece in enumerate(pieces) for v, column in enumerate(piece)
            )
            return {at * height + u: x for at, column in cells for u, x in column.items()}

        upper, lower, is_injective = forms.block(rows, rows), forms.block(columns, columns), True
        for v in range(width):
            for u in range(height):
                self.setting.work.tick()
                unit: Columns = [{u: one} if w == v else {} for w in range(width)]
                left, right = flat([product(unit, x) for x in lower]), flat([product(x, unit) for x in upper])
                is_injective &= span.add(combined([(one, left), (-one, right)])) is None
        return span, is_injective, flat(forms.block(rows, columns))

    def _sheared(self) -> tuple[Forms, frozenset[Pair]]:
        """The form after every shear that removes a link and lowers the cost, with its links."""
        forms, links = self.forms, self.links
        waiting = sorted(links, key=lambda link: (link[0] - link[1], link))
        while waiting:
            i, j = waiting.pop()
            span, _, target = self._sylvester(forms, i, j)
            weights, rest = span.divided(target)
            if not rest:
                one = self.setting.field.one
                shear = [{c: one} for c in range(self.setting.size)]
                for at, x in weights.items():
                    v, u = divmod(at, self.sizes[i])
                    shear[self.blocks[j][v]][self.blocks[i][u]] = x
                moved = self.setting.forms(shear, forms.forms)
                found = links_of(self.sizes, moved.nonzero)
                if (len(closure(found)), len(found)) < (len(closure(links)), len(links)):
                    forms, links = Forms(product(forms.basis, shear), forms.determinant, moved.forms), found
                    waiting = sorted(links, key=lambda link: (link[0] - link[1], link))
        return forms, links

    def _obstructions(self) -> list[Function] | None:
        """Minors that give (A) and (B) of proofs/dependencies.md wherever none is zero, if those hold."""
        minors = []
        for i, j in sorted(Order(self.links).covers):
            span, _, target = self._sylvester(self.forms, i, j)
            if span.add(target) is not None:
                return None
            minors.append(span.minor)
        for summand in summands(len(self.sizes), self.links):
            for i, j in combinations(sorted(summand), 2):
                if self.sizes[i] == self.sizes[j] and (i, j) not in self.dependencies:
                    span, is_injective, _ = self._sylvester(self.forms, i, j)
                    if not is_injective:
                        return None
                    minors.append(span.minor)
        return minors
