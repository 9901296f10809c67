# Counts to 2^24 with Church numerals: stresses calls of unknown closures, and partial application.
fun zero f x = x;
fun succ n f x = f (n f x);
fun plus m n f x = m f (n f x);
fun times m n = m (plus n) zero;
fun number n = n (fn k => k + 1) 0;

val two = succ (succ zero);
val four = plus two two;
val sixteen = times four four;
val n256 = times sixteen sixteen;
number (times n256 (times n256 n256))
