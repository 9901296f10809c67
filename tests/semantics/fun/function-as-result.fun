# gives: 4, unbound variable, 4, unbound variable
(fn x => (fn y => y x)) 3 (fn z => z + 1)
