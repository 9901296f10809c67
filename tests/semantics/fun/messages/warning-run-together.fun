fn x y => xy
