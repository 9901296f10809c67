let val x = 1 in x
