# gives: 23
val next = fn x => x + 1;
fun succ x = x + 1;
val two = next 1;
val three = succ (succ 1);
two * 10 + three
