# gives: 6
(fn x ⇒ x + 1) 5
