#!/usr/bin/env python3
"""Python twin of factorial.aps."""

import sys

sys.set_int_max_str_digits(0)
product: int = 1
for n in range(1, 10_001):
    product *= n
print(product)
