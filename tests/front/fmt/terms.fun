fun twice (* function *) f x (* argument *) = f (f x) # about twice
;
val total = (price) + # before tax
  ((* rate *) 1 + 2) * (3 (* about 3 *));
let val y = twice (1 (* about 1 *)) 2 (* about 2 *) in y
  # about end
end;
# The end.
