fun loop x = loop x;
1
