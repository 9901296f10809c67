val plus u v = u + v;
plus 1 2
