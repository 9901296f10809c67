val x = 1;
