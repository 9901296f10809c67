"""Programs of ../tuning in Python, call for call and loop for loop. Usage: twins.py NAME SIZE

Counted loops use `range`, and every variable is local, as they would in Python written for speed.
"""

import sys
from collections.abc import Callable

PRIME = 1000000007
Matrix = list[list[int]]


def mod(a: int, b: int) -> int:
    return a - b * (a // b)


def fib(size: int) -> None:
    def go(n: int) -> int:
        return n if n < 2 else go(n - 1) + go(n - 2)

    print(go(size))


def tak(size: int) -> None:
    def go(x: int, y: int, z: int) -> int:
        return go(go(x - 1, y, z), go(y - 1, z, x), go(z - 1, x, y)) if y < x else z

    print(go(3 * size, 2 * size, size))
    print(go(3 * size, 2 * size + 1, size))


def queens(size: int) -> None:
    columns, rising, falling = [False] * size, [False] * 2 * size, [False] * 2 * size

    def attacked(row: int, col: int) -> bool:
        return columns[col] or rising[row + col] or falling[row - col + size]

    def mark(row: int, col: int, taken: bool) -> None:
        columns[col] = rising[row + col] = falling[row - col + size] = taken

    def place(row: int, solutions: list[int]) -> None:
        if row == size:
            solutions[0] += 1
            return
        for col in range(size):
            if not attacked(row, col):
                mark(row, col, True)
                place(row + 1, solutions)
                mark(row, col, False)

    found = [0]
    place(0, found)
    print(found[0])


def collatz(size: int) -> None:
    def steps(n: int) -> int:
        count = 0
        while n > 1:
            n = n // 2 if mod(n, 2) == 0 else 3 * n + 1
            count += 1
        return count

    best, longest, total = 1, 0, 0
    for start in range(1, size):
        count = steps(start)
        if longest < count:
            best, longest = start, count
        total = mod(total * 31 + count, PRIME)
    print(best, longest, total, sep="\n")


def sieve(size: int) -> None:
    def count_primes(limit: int) -> int:
        composite, count = [False] * limit, 0
        for i in range(2, limit):
            if not composite[i]:
                count += 1
                for j in range(i * i, limit, i):
                    composite[j] = True
        return count

    print(sum(count_primes(50000 + 10 * n) for n in range(size)))


def matmul(size: int) -> None:
    def sample(n: int, salt: int) -> Matrix:
        return [[mod((i + salt) * (j + 1), 199) - 99 for j in range(n)] for i in range(n)]

    def product(a: Matrix, b: Matrix) -> Matrix:
        n = len(a)
        c = [[0] * n for _ in range(n)]
        for i in range(n):
            for j in range(n):
                total = 0
                for k in range(n):
                    total += a[i][k] * b[k][j]
                c[i][j] = total
        return c

    checksum = 0
    for row in product(sample(size, 3), sample(size, 7)):
        for cell in row:
            # APS rounds a quotient toward zero.
            checksum = checksum * 31 + cell
            checksum = mod(checksum, PRIME) if checksum >= 0 else -mod(-checksum, PRIME)
    print(checksum)


PROGRAMS: list[Callable[[int], None]] = [fib, tak, queens, collatz, sieve, matmul]

if __name__ == "__main__":
    {program.__name__: program for program in PROGRAMS}[sys.argv[1]](int(sys.argv[2]))
