# gives: 3, unbound variable, 3, unbound variable
fun c0 x y = y;
fun c1 x y = x y;
fun c2 x y = x (x y);
fun dechurch m = m (fn x => x + 1) 0;
val plus = fn z w x y => z x (w x y);
dechurch (plus c2 c1)
