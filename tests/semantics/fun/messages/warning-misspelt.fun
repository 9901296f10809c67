let total = 1 in totla + z + z
