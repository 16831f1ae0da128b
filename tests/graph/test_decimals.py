import random
from fractions import Fraction

from portfolio.graph.weights import Weights


def random_text(rng):
    digits = "".join(rng.choices("00123456789", k=rng.choice([1, 2, 5, 17, 18, 19])))
    point = rng.randint(0, len(digits))
    text = rng.choice([digits, f"{digits[:point]}.{digits[point:]}", f"0.{digits}", repr(rng.random() ** 30)])
    return text + rng.choice(["", "", "", "", "e-07", "E+21", "e-123", "e", "e+", "x", ".", " "])


def test_a_scanned_column_is_exact_and_the_same_as_a_parsed_one():
    rng, scanned = random.Random(0), 0
    for _ in range(5000):
        texts = [random_text(rng) for _ in range(rng.randrange(4))]
        if (weights := Weights.scan("".join(f"{text}\0" for text in texts).encode())) is not None:
            assert weights.fractions() == list(map(Fraction, texts))
            assert weights == Weights.parse(texts)
            assert [weights.values[i] for i in range(len(texts))] == list(weights.values)
            scanned += bool(texts)
    assert scanned > 500
