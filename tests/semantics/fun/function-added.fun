# gives: not a number
1 + fn x => x
