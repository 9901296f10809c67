# gives: 23, unbound variable, 23, unbound variable
(fn x y => x * 10 + y) 2 3
