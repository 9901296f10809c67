let x = 3 in x - 1
