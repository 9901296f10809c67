# gives: 6
(fn x => x 5) (fn y => y + 1)
