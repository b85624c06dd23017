from itertools import product
from operator import mul
from random import Random

from mockpit.engine.complex.leg_prices import split
from mockpit.engine.prices import CENT


def test_a_split_is_found_exactly_when_one_exists():
    random = Random(1)
    for _ in range(150):
        ratios = [
            random.choice((-1, 1)) * random.randint(2, 6) for _ in range(random.randint(2, 4))
        ]
        lows = [random.randint(1, 9) * CENT for _ in ratios]
        ranges = [(low, low + random.randint(0, 4) * CENT) for low in lows]
        every = set(product(*(range(low, high + 1, CENT) for low, high in ranges)))
        nets = {sum(map(mul, ratios, prices)) for prices in every}
        for net in range(min(nets) - CENT, max(nets) + 2 * CENT, CENT):
            prices = split(net, ratios, [ranges])
            if net in nets:
                assert prices in every
                assert sum(map(mul, ratios, prices)) == net
            else:
                assert prices is None


def test_legs_sit_equally_far_into_their_markets():
    assert split(10500, (1, -1), [[(20000, 22000), (10000, 11000)]]) == (21000, 10500)
