# gives: unbound variable
(fn x => x) + y
