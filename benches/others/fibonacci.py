#!/usr/bin/env python3
"""Python twin of fibonacci.aps."""

import sys

sys.set_int_max_str_digits(0)
a: int = 0
b: int = 1
for _ in range(100_000):
    a, b = b, a + b
print(a)
