# gives: 6, unbound variable, 6, unbound variable
fun c0 x y = y;
fun c1 x y = x y;
fun c2 x y = x (x y);
fun dechurch m = m (fn x => x + 1) 0;
val succ = fn w => fn x => fn y => x (w x y);
val plus = fn u => fn v => u succ v;
val times = fn u => fn v => u (fn z => plus z v) c0;
dechurch (times (plus c2 c1) c2)
