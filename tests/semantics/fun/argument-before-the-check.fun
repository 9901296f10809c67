# gives: unbound variable, unbound variable, not a function, not a function
3 y
