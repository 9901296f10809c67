# gives: 23, unbound variable, 23, unbound variable
fun c0 x y = y;
fun c1 x y = x y;
fun c2 x y = x (x y);
fun dechurch m = m (fn x => x + 1) 0;
val after = fn z x y => x (z x y);
val before = fn z x y => z x (x y);
dechurch (after c1) * 10 + dechurch (before c2)
