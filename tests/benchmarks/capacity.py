"""How many partials one core renders as fast as they play, found by bisection."""

from bisect import bisect_left

from tests.benchmarks.graphs import TONES, full_bank, manual_server
from tests.benchmarks.pacing import SR
from tests.benchmarks.timing import fastest, repeated

BANK = 4096
SECONDS = 0.2  # two generations


def most(block, tone):
    with manual_server(block) as server:
        count, banks = round(SECONDS * SR / block), []

        def keeps_up(number):
            del banks[number:]
            banks.extend(full_bank(BANK, tone).out() for _ in range(number - len(banks)))
            return fastest(repeated(server.process, count), rounds=5)[0] < count * block / SR

        too_many = 4
        while keeps_up(too_many):
            too_many *= 2
        return BANK * bisect_left(range(1, too_many), True, key=lambda n: not keeps_up(n))


def rows(_):
    yield f"in banks of {BANK:,}", "256-sample blocks", "64-sample blocks"
    for kind, tone in TONES.items():
        yield kind, *(f"{most(block, tone):,}" for block in (256, 64))
