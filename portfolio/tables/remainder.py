"""What is left of a network once the variables of low degree are eliminated, and exact search in its regions."""

from portfolio.tables.costs import Network
from portfolio.tables.elimination import Elimination
from portfolio.tables.ordering import plan_elimination, plan_region


class Kernel:
    """A smaller network with the same minimum. Chains and other thin parts vanish into tables of `width` variables."""

    def __init__(self, whole: Network, width: int) -> None:
        self.order = plan_elimination(whole, width, by_fill=True).order
        self._whole = whole
        self._elimination = Elimination(whole, self.order)
        self._elimination.run()
        self.network, self.variables = self._elimination.remainder()

    def project(self, values: bytearray) -> bytearray:
        return bytearray(map(values.__getitem__, self.variables))

    def lift(self, values: bytearray) -> bytearray:
        """The best assignment of the whole network that agrees with one of the kernel."""
        lifted = bytearray(self._whole.variable_count)
        for variable, value in zip(self.variables, values, strict=True):
            lifted[variable] = value
        self._elimination.complete(lifted)
        return lifted


def improve(network: Network, values: bytearray, width: int, seed: int, held: bytes | None = None) -> int:
    """Solve a large random region of low width exactly, in place. Returns the new cost, which is never higher."""
    elimination = Elimination(network, plan_region(network, width, seed, held).order, values, seed)
    elimination.run()
    elimination.complete(values)
    return elimination.constant


def recombine(network: Network, best: bytearray, other: bytearray, seed: int) -> int:
    """Improve `best` in place wherever `other` differs from it. Returns the new cost, at most that of either."""
    if network.evaluate(other) < network.evaluate(best):
        best[:], other = other, bytearray(best)
    return improve(network, best, 10, seed, bytes(map(int.__eq__, best, other)))
