(fn x => (x + 1) 2
