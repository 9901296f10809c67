# gives: 5
(* before *) val x = # after a sign
  2;

# between
fun f (* a name *) y = [y + x] (* inside *);
( (* in brackets *) f) 3 # last
