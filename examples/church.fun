# Church numerals: the number n is the function that applies `f` n times.
# They rely on closures, so try `apsc eval --semantics all` too.
fun zero f x = x;
fun successor n f x = f (n f x);
fun sum m n f x = m f (n f x);
fun product m n f = m (n f);

# Back to an ordinary number, by counting the applications.
fun count n = n (fn k => k + 1) 0;

val two = successor (successor zero);
val three = successor two;
val seven = sum three (sum two two);
count (product (product two three) seven)
