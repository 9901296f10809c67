# gives: 6, unbound variable, 6, unbound variable
fun c0 x y = y;
fun c1 x y = x y;
fun c2 x y = x (x y);
fun dechurch m = m (fn x => x + 1) 0;
val plus = fn z w x y => z x (w x y);
val times = fn v u => v (fn x => plus x u) c0;
dechurch (times c2 (plus c1 c2))
