# gives: not a function
(fn x => x 10) 3
