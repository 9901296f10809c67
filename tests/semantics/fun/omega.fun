# gives: loops
(fn x => x x) (fn x => x x)
