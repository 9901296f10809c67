# gives: 2, unbound variable, 2, unbound variable
(fn x y => x (x y)) (fn x => x + 1) 0
